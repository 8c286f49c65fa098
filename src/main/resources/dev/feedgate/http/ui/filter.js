// Turns the type and resource id fields into a search. The gateway runs the search, over all retained entries.

import { element, find, refuse } from "./dom.js";
import { FAMILIES, OTHER, kindsOf, labelOf } from "./kinds.js";

const MAX_OTHER_KINDS = 50;

const type = find("#type", HTMLSelectElement);
const resource = find("#resource", HTMLInputElement);
const others = group(OTHER.label, []);

for (const family of FAMILIES) {
  const kinds = kindsOf(family);
  const all = kinds.length > 1 ? [option(`Any ${family.label.toLowerCase()} event`, kinds)] : [];
  type.append(group(family.label, [...all, ...kinds.map((kind) => option(labelOf(kind), [kind]))]));
}

refuse(resource, (text) => !pairsUp(text), "A search cannot hold a parenthesis without its partner.");

/** The value of the parameter `search`, which is empty if no filter is set. */
export function search() {
  const id = resource.value.trim();
  const kinds = type.value ? type.value.split(",") : [];
  const terms = kinds.map((kind) => `(cat=type:${kind})(cat=type:${kind}.hybrid)`).join("");
  const parts = [id && `(cat=rid:${id})`, terms && `(OR${terms})`].filter(Boolean);
  return parts.length > 1 ? `(AND${parts.join("")})` : parts.join("");
}

/**
 * Adds an operator's own message types to the menu when entries of those types appear.
 * @param {import("./entry.js").Entry[]} entries
 */
export function offerKindsOf(entries) {
  for (const { family, kind } of entries) if (family === OTHER) offerKinds(kind);
}

/** @param {string} value kinds joined by commas, as an option holds them */
export function offerKinds(value) {
  if (!/^[\w.,-]+$/.test(value) || others.children.length >= MAX_OTHER_KINDS) return;
  if (![...type.options].some((offered) => offered.value === value)) {
    others.append(option(value, [value]));
    if (!others.isConnected) type.append(others);
  }
}

/**
 * @param {string} label
 * @param {string[]} kinds
 */
function option(label, kinds) {
  return new Option(label, kinds.join(","));
}

/**
 * @param {string} label
 * @param {HTMLOptionElement[]} options
 */
function group(label, options) {
  return Object.assign(element("optgroup", "", ...options), { label });
}

/** @param {string} text */
function pairsUp(text) {
  let open = 0;
  for (const character of text) {
    if (character === "(") open++;
    if (character === ")" && --open < 0) return false;
  }
  return open === 0;
}
