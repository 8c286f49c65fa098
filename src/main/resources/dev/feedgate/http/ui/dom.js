// Finds and builds elements. Strings only ever become text nodes here, and the page's policy forbids parsing HTML.

/** Characters that take no room, or turn the text after them around. */
export const HIDDEN = /[\p{Bidi_Control}\u200b\u2060\ufeff]/gu;

/** @param {string} character */
export function hex(character) {
  return character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
}

/**
 * Spells out what would let one id pass for another.
 * @param {string} text
 */
export function visible(text) {
  return text.replace(HIDDEN, (character) => `<U+${hex(character)}>`);
}

/**
 * @template {Element} T
 * @param {string} selector
 * @param {new () => T} type
 * @returns {T}
 */
export function find(selector, type) {
  const found = document.querySelector(selector);
  if (!(found instanceof type)) throw new Error(`the page has no ${type.name} at ${selector}`);
  return found;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.map((child) => (typeof child === "string" ? visible(child) : child)));
  return made;
}

/**
 * Leaves equal text alone, or a screen reader would announce it again.
 * @param {Element} target
 * @param {string} text
 */
export function setText(target, text) {
  const shown = visible(text);
  if (target.textContent !== shown) target.textContent = shown;
}
