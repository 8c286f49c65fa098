// Reduces an entry to the few facts that the list and the chart show.

import { familyOf, labelOf } from "./kinds.js";

/**
 * @typedef {object} Served an entry in the gateway's JSON
 * @property {string} id
 * @property {string} published
 * @property {string | {"@text": string}} [summary]
 * @property {{term: string}[]} category
 * @property {{event: {resourceId: string, eventTime: string, resourceName?: string, tenantId?: string, product: Record<string, any>}}} content
 */

/** @typedef {ReturnType<typeof summarise>} Entry */

/** @param {Served} served */
export function summarise(served) {
  const { event } = served.content;
  const [type = ""] = categories(served, "type:");
  const kind = type.toLowerCase().replace(/\.hybrid$/, "");
  const tenants = [event.tenantId, ...categories(served, "tid:"), ...words(event.product.tenants)];
  return {
    id: served.id,
    published: Date.parse(served.published),
    happened: Date.parse(event.eventTime),
    kind,
    family: familyOf(kind),
    label: labelOf(kind),
    resourceId: event.resourceId,
    tenants: [...new Set(tenants.flatMap((tenant) => tenant || []))],
    private: served.category.some(({ term }) => term.toLowerCase() === "cloudfeeds:private"),
    source: categories(served, "source:").join(", "),
    user: categories(served, "user:").join(", "),
    summary: (typeof served.summary === "object" ? served.summary["@text"] : served.summary) ?? "",
    details: details(event.product) || (event.resourceName ?? ""),
  };
}

/**
 * Formats a time in UTC, as in 2026-01-31 19:42:35.
 * @param {number} millis
 */
export function utc(millis) {
  return new Date(millis).toISOString().slice(0, 19).replace("T", " ");
}

/**
 * What follows the prefix in each category that starts with it.
 * @param {Served} served
 * @param {string} prefix
 */
function categories(served, prefix) {
  return served.category
    .filter(({ term }) => term.toLowerCase().startsWith(prefix))
    .map(({ term }) => term.slice(prefix.length).trim());
}

/** @param {Record<string, any>} product */
function details(product) {
  const methods = [product.tokenAuthenticatedBy ?? []].flat().map((set) => words(set.values).join("+"));
  const cutoff = product.tokenCreationDate ?? product.issuedBefore;
  return [
    product.displayName,
    product.updatedAttributes && `changed ${words(product.updatedAttributes).join(", ").toLowerCase()}`,
    methods.join(" or ").toLowerCase(),
    product.by && `this ${String(product.by).toLowerCase()}'s tokens`,
    product.client && `client ${product.client}`,
    cutoff && `issued before ${String(cutoff).slice(0, 19).replace("T", " ")}`,
    product.issuer,
    product.domains && `domains ${words(product.domains).join(", ")}`,
  ]
    .filter(Boolean)
    .join(" · ");
}

/** @param {unknown} list */
function words(list) {
  return typeof list === "string" ? list.split(" ") : [];
}
