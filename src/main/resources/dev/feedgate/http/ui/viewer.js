// The dialog that shows one entry: in words, and as the gateway serves it in either format.

import { curlLine } from "./curl.js";
import { find, setText } from "./dom.js";
import { Failure, JSON_TYPE, XML_TYPE } from "./feed.js";
import { jsonSource, xmlSource } from "./source.js";
import { describeFailure } from "./status.js";
import { seenBy, summaryOf } from "./summary.js";

const dialog = find("#viewer", HTMLDialogElement);
const title = find("#viewer-title", HTMLElement);
const asXml = find("#as-xml", HTMLInputElement);
const notice = find("#viewer-notice", HTMLElement);
const summary = find("#summary", HTMLElement);
const source = find("#source", HTMLElement);
const showCurl = curlLine("#entry-command", "#entry-copy");

let loading = new AbortController();
let summarising = new AbortController();

find("#close", HTMLButtonElement).addEventListener("click", () => dialog.close());
dialog.addEventListener("mousedown", ({ target }) => target === dialog && dialog.close());

/**
 * @param {import("./feed.js").Feed} feed
 * @param {string} id
 * @param {import("./entry.js").Entry} [listed] the entry, if the list already has it
 */
export function openEntry(feed, id, listed) {
  dialog.onchange = () => load(feed, id);
  dialog.showModal();
  find("#viewer :checked", HTMLInputElement).focus();
  load(feed, id);
  // load() requests the same entry and reports any failure.
  describe(feed, id, listed).catch(() => {});
}

/**
 * @param {import("./feed.js").Feed} feed
 * @param {string} id
 * @param {import("./entry.js").Entry} [listed]
 */
async function describe(feed, id, listed) {
  summarising.abort();
  const { signal } = (summarising = new AbortController());
  setText(title, "Entry");
  summary.replaceChildren();
  const entry = listed ?? (await feed.entry(id, signal));
  setText(title, entry.label);
  summary.replaceChildren(...summaryOf(entry, "…"));
  const seen = await seenBy(feed, entry, signal);
  if (!signal.aborted) summary.replaceChildren(...summaryOf(entry, seen));
}

/**
 * @param {import("./feed.js").Feed} feed
 * @param {string} id
 */
async function load(feed, id) {
  loading.abort();
  const { signal } = (loading = new AbortController());
  const xml = asXml.checked;
  const read = feed.entryRead(id, xml ? XML_TYPE : JSON_TYPE);
  showCurl(read);
  setText(notice, "");
  setText(source, "Loading…");
  try {
    const text = await feed.text(read, signal);
    source.replaceChildren(...(xml ? xmlSource(text) : jsonSource(text)));
  } catch (thrown) {
    if (signal.aborted) return;
    setText(source, "");
    setText(notice, describeFailure(Failure.of(thrown)));
  }
}
