// Puts the state of a watch into words: whether it is connected, what failed, and why the list is empty or ends.

import { find, setText } from "./dom.js";

/** @typedef {import("./watch.js").Watch} Watch */

const STATES = {
  connecting: "Connecting",
  live: "Live",
  retrying: "Reconnecting",
  paused: "Paused",
  stopped: "Stopped",
};

/** @type {Record<number, string>} */
const HEADLINES = {
  400: "The gateway refused the request",
  401: "This token cannot read this feed",
  404: "Not found",
  429: "Too many requests",
  503: "The gateway cannot serve just now",
};

const BY_CATEGORY =
  "A resource id is found whole, by the entry's rid: category. An entry that was copied from another feed may lack" +
  " that category: look for it by its entry id, its type or its time.";

const state = find("#state", HTMLElement);
const notice = find("#notice", HTMLElement);
const pause = find("#pause", HTMLButtonElement);
const empty = find("#empty", HTMLElement);
const paging = find("#paging", HTMLElement);
const extent = find("#extent", HTMLElement);
const older = find("#older", HTMLButtonElement);

/** @param {Watch} watch */
export function showStatus(watch) {
  state.dataset.state = watch.state;
  setText(state, STATES[watch.state]);
  setText(pause, watch.state === "paused" ? "Resume" : "Pause");
  pause.hidden = watch.state === "stopped";
  setText(notice, noticeOf(watch));
  notice.classList.toggle("final", watch.state === "stopped");
  setText(empty, watch.entries.length > 0 ? "" : whyEmpty(watch));
  paging.hidden = watch.entries.length === 0;
  setText(extent, extentOf(watch));
  // The attribute `disabled` would take the keyboard's focus away from the button.
  older.setAttribute("aria-disabled", String(!watch.hasOlder || watch.loadingOlder));
}

/**
 * @param {import("./feed.js").Failure} failure
 * @param {Record<number, string>} headlines replace the general ones, by status
 */
export function describeFailure({ status, message }, headlines = {}) {
  if (status === 0) return `The gateway cannot be reached${navigator.onLine ? "" : ": this device is offline"}.`;
  const headline = headlines[status] ?? HEADLINES[status] ?? "The request failed";
  return `${headline} (${status})${message && `: ${message}`}.`;
}

/** @param {Watch} watch */
function noticeOf({ failure, state, overtaken }) {
  if (failure && state === "retrying") {
    return `${describeFailure(failure)} The page keeps trying, and will catch up.`;
  }
  if (failure) return describeFailure(failure);
  return overtaken
    ? "The last event seen has expired, and others may have gone with it. The list has started again from the newest."
    : "";
}

/** @param {Watch} watch */
function whyEmpty({ loaded, state, feed }) {
  if (!loaded) return state === "connecting" ? "Loading…" : "Nothing has been loaded.";
  const none = [
    feed.search ? "No event in this feed matches the filter" : "This feed has no events",
    feed.until ? " up to that time." : ".",
    feed.search.includes("(cat=rid:") ? ` ${BY_CATEGORY}` : "",
  ].join("");
  return state === "live" ? `${none} New ones will appear here as they are published.` : none;
}

/** @param {Watch} watch */
function extentOf({ entries, hasOlder, pagingFailure }) {
  const count = entries.length === 1 ? "1 event" : `${entries.length} events`;
  if (pagingFailure)
    return `${count}. ${pagingFailure.status === 404 ? "Older ones have expired." : describeFailure(pagingFailure)}`;
  return hasOlder ? count : `${count}. There are no older ones.`;
}
