// Finds and builds elements. A string only ever becomes a text node, and the page's policy forbids parsing HTML.

/** Characters that are invisible, or that reverse the direction of the text after them. */
export const HIDDEN = /[\p{Bidi_Control}\u200b\u2060\ufeff]/gu;

/** @param {string} character */
export function hex(character) {
  return character.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
}

/**
 * Spells out hidden characters, which could make one id look like another.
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
 * Sets an element's text only if it differs, because a screen reader announces every assignment.
 * @param {Element} target
 * @param {string} text
 */
export function setText(target, text) {
  const shown = visible(text);
  if (target.textContent !== shown) target.textContent = shown;
}

/**
 * Keeps a field's form from being submitted while the field holds an unusable value. An empty field is not judged.
 * @param {HTMLInputElement} field
 * @param {(text: string) => boolean} isUnusable
 * @param {string} message
 */
export function refuse(field, isUnusable, message) {
  field.form?.addEventListener("input", () => {
    const text = field.value.trim();
    field.setCustomValidity(text && isUnusable(text) ? message : "");
  });
}
