// Stacked bars of the listed entries over time, one colour for each family.

import { element, find, setText } from "./dom.js";
import { utc } from "./entry.js";
import { FAMILIES, OTHER } from "./kinds.js";

/** @typedef {import("./entry.js").Entry} Entry */

const BARS = 60;
const AXIS_LABELS = 4;
const DAY_SECONDS = 86_400;
const STEP_SECONDS = [1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21_600, 43_200];

const figure = find("#chart", HTMLElement);
const title = find("#chart-title", HTMLElement);
const legend = find("#legend", HTMLElement);
const peakLabel = find("#peak", HTMLElement);
const plot = find("#bars", SVGSVGElement);
const axis = find("#axis", HTMLElement);

/**
 * @param {Entry[]} entries newest first
 * @param {boolean} untilNow whether the list is known to reach the present
 */
export function showChart(entries, untilNow) {
  figure.hidden = entries.length === 0;
  if (figure.hidden) return;

  const end = Math.max(entries[0].published, untilNow ? Date.now() : 0);
  const seconds = stepFor(end - entries[entries.length - 1].published);
  const step = 1000 * seconds;
  const start = (Math.floor(end / step) - BARS + 1) * step;
  /** @type {Entry[][]} */
  const bars = Array.from({ length: BARS }, () => []);
  for (const entry of entries) bars[Math.floor((entry.published - start) / step)].push(entry);
  const peak = Math.max(...bars.map((bar) => bar.length));

  setText(title, `Listed events per ${nameOf(seconds)}`);
  setText(peakLabel, String(peak));
  plot.setAttribute("viewBox", `0 0 ${BARS} ${peak}`);
  plot.replaceChildren(...bars.flatMap((bar, x) => stack(bar, x, peak, start + x * step)));
  legend.replaceChildren(
    ...tally(entries).map(({ family, count }) =>
      element("li", `kind ${family.key}`, `${family.label} `, element("b", "", String(count))),
    ),
  );
  axis.replaceChildren(
    ...Array.from({ length: AXIS_LABELS }, (_, i) => {
      const time = utc(start + (i * BARS * step) / (AXIS_LABELS - 1));
      return element("span", "", BARS * seconds < DAY_SECONDS ? time.slice(11) : time.slice(5, 16));
    }),
  );
}

/**
 * The shortest round step at which the bars cover a span. One bar is kept spare, because bars begin at round times.
 * @param {number} spanMillis
 */
function stepFor(spanMillis) {
  const least = spanMillis / 1000 / (BARS - 1);
  return STEP_SECONDS.find((step) => step >= least) ?? Math.ceil(least / DAY_SECONDS) * DAY_SECONDS;
}

/** @param {number} seconds */
function nameOf(seconds) {
  const units = { day: DAY_SECONDS, hour: 3600, minute: 60 };
  const [unit, size] = Object.entries(units).find(([, size]) => seconds >= size) ?? ["second", 1];
  return seconds === size ? unit : `${seconds / size} ${unit}s`;
}

/** @param {Entry[]} entries */
function tally(entries) {
  return [...FAMILIES, OTHER]
    .map((family) => ({ family, count: entries.filter((entry) => entry.family === family).length }))
    .filter(({ count }) => count > 0);
}

/**
 * @param {Entry[]} entries
 * @param {number} x
 * @param {number} baseline
 * @param {number} from
 */
function stack(entries, x, baseline, from) {
  let y = baseline;
  return tally(entries).map(({ family, count }) => {
    y -= count;
    const piece = shape("rect", { class: family.key, x: x + 0.12, y, width: 0.76, height: count });
    piece.appendChild(shape("title", {})).textContent = `${utc(from)} · ${family.label}: ${count}`;
    return piece;
  });
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
function shape(tag, attributes) {
  const made = document.createElementNS(plot.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  return made;
}
