// Keeps the form's filters in the address, so that a view can be reloaded or passed on. They go after the #, which no
// server or proxy sees: a resource id may be a token.

import { find } from "./dom.js";
import { offerKinds } from "./filter.js";

const FIELDS = [
  find("#tenant", HTMLInputElement),
  find("#type", HTMLSelectElement),
  find("#resource", HTMLInputElement),
  find("#entry", HTMLInputElement),
  find("#until", HTMLInputElement),
];

/** @param {string} token is left out wherever it has been pasted */
export function saveFilters(token) {
  const kept = FIELDS.filter(({ value }) => value.trim() && value.trim() !== token);
  const query = String(new URLSearchParams(kept.map(({ id, value }) => [id, value.trim()])));
  history.replaceState(null, "", location.pathname + (query && `#${query}`));
}

export function restoreFilters() {
  const saved = new URLSearchParams(location.hash.slice(1));
  offerKinds(saved.get("type") ?? "");
  for (const field of FIELDS) field.value = saved.get(field.id) ?? "";
  // The fields check themselves on input.
  for (const field of FIELDS) if (field.value) field.dispatchEvent(new Event("input"));
}
