// Keeps the form's filters in the address, so that a view can be reloaded or shared. A resource id may be a token, so
// the filters go after the #, where no server or proxy sees them.

import { find } from "./dom.js";
import { offerKinds } from "./filter.js";

const FIELDS = [
  find("#tenant", HTMLInputElement),
  find("#type", HTMLSelectElement),
  find("#resource", HTMLInputElement),
  find("#entry", HTMLInputElement),
  find("#until", HTMLInputElement),
];

/** @param {string[]} tokens are left out of the address, whichever field they were pasted into */
export function saveFilters(tokens) {
  const isToken = (/** @type {string} */ word) => word !== "" && tokens.includes(word);
  const kept = FIELDS.filter(({ value }) => value.trim() && !value.split(/\s/).some(isToken));
  const query = String(new URLSearchParams(kept.map(({ id, value }) => [id, value.trim()])));
  history.replaceState(null, "", location.pathname + (query && `#${query}`));
}

export function restoreFilters() {
  const saved = new URLSearchParams(location.hash.slice(1));
  offerKinds(saved.get("type") ?? "");
  for (const field of FIELDS) field.value = saved.get(field.id) ?? "";
  // The fields are validated on input, and setting a value from a script fires no such event.
  for (const field of FIELDS) if (field.value) field.dispatchEvent(new Event("input", { bubbles: true }));
}
