// The list of entries. Each row is built once, so new entries disturb neither the focus nor selected text.

import { element, find, visible } from "./dom.js";
import { utc } from "./entry.js";

/** @typedef {import("./entry.js").Entry} Entry */

/** @type {Record<string, (row: Element) => Element | null>} */
const MOVES = {
  ArrowDown: (row) => row.nextElementSibling,
  ArrowUp: (row) => row.previousElementSibling,
  Home: () => body.firstElementChild,
  End: () => body.lastElementChild,
};

const table = find("#table", HTMLTableElement);
const body = find("#rows", HTMLTableSectionElement);

/** @type {Map<Entry, HTMLTableRowElement>} */
const rows = new Map();

body.addEventListener("keydown", (event) => {
  const row = event.target instanceof Element && event.target.closest("tr");
  if (!row || !Object.hasOwn(MOVES, event.key)) return;
  event.preventDefault();
  MOVES[event.key](row)?.querySelector("button")?.focus();
});
body.addEventListener("focusin", ({ target }) => makeTabStop(target));

/**
 * @param {Entry[]} entries newest first
 * @param {(entry: Entry) => void} open
 */
export function showRows(entries, open) {
  const kept = new Set(entries);
  for (const [entry, row] of rows) {
    if (!kept.has(entry)) {
      row.remove();
      rows.delete(entry);
    }
  }
  let next = body.firstElementChild;
  for (const entry of entries) {
    const row = rows.get(entry);
    if (row) {
      next = row.nextElementSibling;
    } else {
      const added = body.insertBefore(rowOf(entry, open), next);
      added.classList.toggle("arrived", next !== null);
      rows.set(entry, added);
    }
  }
  table.hidden = entries.length === 0;
  if (!body.contains(document.activeElement)) makeTabStop(body.querySelector("button"));
}

/**
 * Makes this button the list's only stop for the Tab key. The arrow keys move within the list.
 * @param {EventTarget | null} button
 */
function makeTabStop(button) {
  if (!(button instanceof HTMLButtonElement)) return;
  body.querySelector('[tabindex="0"]')?.setAttribute("tabindex", "-1");
  button.tabIndex = 0;
}

/**
 * @param {Entry} entry
 * @param {(entry: Entry) => void} open
 */
function rowOf(entry, open) {
  const [date, time] = utc(entry.published).split(" ");
  const button = element("button", `kind ${entry.family.key}`, entry.label);
  button.tabIndex = -1;
  const row = element(
    "tr",
    "",
    element("td", "time", element("span", "date", `${date} `), time),
    element("td", "what", button),
    cell("resource", entry.resourceId),
    cell("tenants", entry.private ? "none: private" : entry.tenants.join(", ")),
    cell("details", [entry.summary, entry.details].filter(Boolean).join(" · ")),
  );
  row.addEventListener("click", ({ target }) => {
    // Selecting an id with the mouse also fires a click, which must not open the entry.
    if (target === button || getSelection()?.isCollapsed) {
      button.focus();
      open(entry);
    }
  });
  return row;
}

/**
 * @param {string} className
 * @param {string} text
 */
function cell(className, text) {
  return Object.assign(element("td", className, text), { title: visible(text) });
}
