// The dialog that shows one entry as the gateway serves it, in either format.

import { curlLine } from "./curl.js";
import { find, setText } from "./dom.js";
import { Failure, JSON_TYPE, XML_TYPE } from "./feed.js";
import { jsonSource, xmlSource } from "./source.js";
import { explain } from "./status.js";

const dialog = find("#viewer", HTMLDialogElement);
const title = find("#viewer-title", HTMLElement);
const asXml = find("#as-xml", HTMLInputElement);
const notice = find("#viewer-notice", HTMLElement);
const source = find("#source", HTMLElement);
const showCurl = curlLine("#entry-command", "#entry-copy");

let loading = new AbortController();

find("#close", HTMLButtonElement).addEventListener("click", () => dialog.close());
dialog.addEventListener("mousedown", ({ target }) => target === dialog && dialog.close());

/**
 * @param {import("./feed.js").Feed} feed
 * @param {import("./entry.js").Entry} entry
 */
export function openEntry(feed, entry) {
  setText(title, entry.label);
  dialog.onchange = () => load(feed, entry.id);
  dialog.showModal();
  find("#viewer :checked", HTMLInputElement).focus();
  load(feed, entry.id);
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
    setText(notice, explain(Failure.of(thrown)));
  }
}
