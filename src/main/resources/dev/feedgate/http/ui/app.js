// The entry point. It starts a watch from the form, and redraws the page whenever the watch changes.

import { restoreFilters, saveFilters } from "./address.js";
import { showChart } from "./chart.js";
import { curlLine } from "./curl.js";
import { find, refuse, setText } from "./dom.js";
import { tokenInQuestion } from "./explain.js";
import { Feed } from "./feed.js";
import { offerKindsOf, search } from "./filter.js";
import { showStatus } from "./status.js";
import { showRows } from "./table.js";
import { openEntry } from "./viewer.js";
import { Watch } from "./watch.js";

/** However busy the feed is, the page is drawn no more often than this. */
const DRAW_MILLIS = 100;

/** The page is also redrawn this often, so that the chart's time axis advances while no entries arrive. */
const TICK_MILLIS = 5000;

const ENTRY_ID = /^(urn:uuid:)?[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i;

const form = find("#query", HTMLFormElement);
const token = find("#token", HTMLInputElement);
const tenant = find("#tenant", HTMLInputElement);
const resource = find("#resource", HTMLInputElement);
const entryId = find("#entry", HTMLInputElement);
const until = find("#until", HTMLInputElement);
const showCurl = curlLine("#feed-command", "#feed-copy");

/** @type {Watch | undefined} */
let watch;
let drawDue = false;

refuse(token, (text) => /[^ -~]/.test(text), "A token holds only ASCII characters. Paste it again.");
refuse(tenant, (text) => text === "." || text === "..", "A browser cannot put this tenant in a URL.");
refuse(entryId, (text) => !ENTRY_ID.test(text), "An entry id is a UUID.");
restoreFilters();

form.addEventListener("submit", (event) => {
  event.preventDefault();
  watch?.close();
  saveFilters([token.value.trim(), tokenInQuestion()]);
  // The field omits the seconds when they are zero. The .999 includes every entry of the chosen second.
  const time = until.value ? `${`${until.value}:00`.slice(0, 19)}.999Z` : undefined;
  const feed = new Feed(token.value.trim(), tenant.value.trim(), search(), time);
  watch = new Watch(feed, drawSoon);
  watch.resume();
  draw();
  if (entryId.value.trim()) openEntry(feed, entryId.value.trim());
});
addEventListener("hashchange", () => {
  restoreFilters();
  if (watch) form.requestSubmit();
});
find("#type", HTMLSelectElement).addEventListener("change", () => watch && form.requestSubmit());
resource.addEventListener("input", () => watch && !resource.value && form.requestSubmit());
find("#older", HTMLButtonElement).addEventListener("click", () => watch?.loadOlder());
find("#pause", HTMLButtonElement).addEventListener("click", () =>
  watch?.state === "paused" ? watch.resume() : watch?.pause(),
);
addEventListener("online", () => watch?.state === "retrying" && watch.resume());
setInterval(drawSoon, TICK_MILLIS);

function drawSoon() {
  if (drawDue) return;
  drawDue = true;
  setTimeout(() => {
    drawDue = false;
    draw();
  }, DRAW_MILLIS);
}

function draw() {
  if (!watch) return;
  const { feed, entries } = watch;
  find("#welcome", HTMLElement).hidden = true;
  find("#results", HTMLElement).hidden = false;
  setText(find("#scope", HTMLElement), feed.tenant ? `Tenant ${feed.tenant}` : "All tenants");
  showStatus(watch);
  showChart(entries, watch.state === "live");
  showRows(entries, (entry) => openEntry(feed, entry.id, entry));
  showCurl(feed.pageRead());
  offerKindsOf(entries);
}
