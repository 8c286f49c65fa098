// Says in words what an entry is, and which tenants see it.

import { element } from "./dom.js";
import { utc } from "./entry.js";
import { Failure } from "./feed.js";

/** Asking a tenant's feed costs one of the reader's requests, so only this many tenants are asked. */
const MAX_ASKED = 10;

/**
 * @param {import("./entry.js").Entry} entry
 * @param {string} seenBy
 * @returns {HTMLElement[]} the terms and values of a description list
 */
export function summaryOf(entry, seenBy) {
  return [
    ["Summary", entry.summary],
    ["Resource id", entry.resourceId],
    ["User", entry.user],
    ["Details", entry.details],
    ["Happened", `${utc(entry.happened)} UTC`],
    ["Published", `${utc(entry.published)} UTC`],
    ["Seen by", seenBy],
    ["Source", entry.source],
    ["Entry id", entry.id],
  ]
    .filter(([, value]) => value)
    .flatMap(([name, value]) => [element("dt", "", name), element("dd", "", value)]);
}

/**
 * Asks each tenant's own feed, because `feed.listedTenants` can hide an entry from a tenant that the entry names.
 * @param {import("./feed.js").Feed} feed
 * @param {import("./entry.js").Entry} entry
 * @param {AbortSignal} signal
 */
export async function seenBy(feed, entry, signal) {
  if (feed.tenant) return `Tenant ${feed.tenant}, and service readers`;
  if (entry.private) return "Service readers only: the entry is private";
  if (entry.tenants.length === 0) return "Service readers only: the entry names no tenant";
  const asked = await Promise.all(
    entry.tenants.slice(0, MAX_ASKED).map((tenant) =>
      feed.ofTenant(tenant).entry(entry.id, signal).then(
        () => `tenant ${tenant}`,
        (thrown) => (Failure.of(thrown).status === 404 ? `NOT tenant ${tenant}` : `perhaps tenant ${tenant}`),
      ),
    ),
  );
  const more = entry.tenants.length - asked.length;
  return ["Service readers", ...asked, ...(more > 0 ? [`and it names ${more} more`] : [])].join("; ");
}
