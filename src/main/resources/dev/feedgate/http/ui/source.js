// Indents and colours the text of an entry.

import { HIDDEN, element, hex } from "./dom.js";

const INDENT = "  ";

/** A tag with more attributes than this gets a line for each attribute. */
const INLINE_ATTRIBUTES = 2;

/** Matches an element that holds only text, or else a single tag. The gateway escapes every other < and >. */
const XML_LINE = /<[^/>][^>]*>[^<]+<\/[^>]+>|<[^>]+>/g;
const XML_ATTRIBUTE = / [\w:]+="[^"]*"/g;

/** @param {string} text */
export function jsonSource(text) {
  const indented = JSON.stringify(JSON.parse(text), null, INDENT).replace(HIDDEN, (found) => `\\u${hex(found)}`);
  return coloured(indented, /("(?:[^"\\]|\\.)*":?)/, (token) => (token.endsWith(":") ? "name" : "value"));
}

/** @param {string} text */
export function xmlSource(text) {
  let depth = 0;
  const escaped = text.replace(HIDDEN, (found) => `&#x${hex(found)};`);
  const lines = (escaped.match(XML_LINE) ?? []).map((line) => {
    if (line.startsWith("</")) depth--;
    const margin = INDENT.repeat(depth);
    if (!/<\/|[/?]>$/.test(line)) depth++;
    return margin + line.replace(/^<[^>]+>/, (tag) => wrapped(tag, margin + INDENT + INDENT));
  });
  return lines
    .join("\n")
    .split(/(<[^>]+>)/)
    .flatMap((part) =>
      part.startsWith("<")
        ? coloured(part, /("[^"]*"|<\/?[\w:]+|\/?>)/, (token) => (token.startsWith('"') ? "value" : "name"))
        : [part],
    );
}

/**
 * @param {string} tag
 * @param {string} margin
 */
function wrapped(tag, margin) {
  const count = tag.match(XML_ATTRIBUTE)?.length ?? 0;
  return count > INLINE_ATTRIBUTES ? tag.replace(XML_ATTRIBUTE, (found) => `\n${margin}${found.slice(1)}`) : tag;
}

/**
 * @param {string} text
 * @param {RegExp} tokens matches the parts to colour, and has one group around the whole pattern
 * @param {(token: string) => string} classOf
 */
function coloured(text, tokens, classOf) {
  return text.split(tokens).map((part, i) => (i % 2 ? element("span", classOf(part), part) : part));
}
