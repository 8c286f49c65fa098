// Puts the answer of explain into words: the verdict, the entries that revoke the token, and the token's names.

import { element, setText } from "./dom.js";
import { utc } from "./entry.js";
import { Failure } from "./feed.js";
import { openEntry } from "./viewer.js";

/** @typedef {import("./feed.js").Feed} Feed */

/** @type {Record<number, string>} */
const VERDICTS = { 200: "Accepted", 401: "Refused", 503: "Cannot be decided" };

/** The members of `names` that a revocation can name, with their labels. */
const REVOCABLE_BY = {
  user: "User",
  session: "Session",
  client: "Client",
  tokenId: "Token id",
  tenants: "Tenant",
  domain: "Domain",
  issuer: "Issuer",
};

/** Describing an entry costs one of the reader's requests, so any further entries get only their links. */
const MAX_DESCRIBED = 10;

/**
 * @param {import("./feed.js").Explanation} explanation
 * @param {Feed} feed the whole feed
 * @param {AbortSignal} signal cancels the requests that describe the entries
 */
export function verdictOf({ status, reason, names, revokedBy, note }, feed, signal) {
  const badge = element("span", "state", `${VERDICTS[status]} (${status})`);
  badge.dataset.state = String(status);
  const causes = revokedBy.map((id, i) => {
    const item = element("li", "", linkTo(feed, id));
    if (i < MAX_DESCRIBED) describe(item, feed, id, signal);
    return item;
  });
  return [
    element("p", "outcome", badge, " ", sentence(reason)),
    ...(causes.length > 0 ? [element("h2", "", "Revoked by"), element("ul", "causes", ...causes)] : []),
    ...(note ? [element("p", "hint", sentence(note))] : []),
    ...namesOf(names),
  ];
}

/** @param {string} message one of the gateway's, which begin in lower case and have no full stop */
function sentence(message) {
  return `${message.charAt(0).toUpperCase()}${message.slice(1)}.`;
}

/** @param {Record<string, string[] | undefined>} names */
function namesOf(names) {
  if (Object.keys(names).length === 0) {
    return [element("p", "hint", "The token's names are not shown, because no signature or issuer vouches for them.")];
  }
  const rows = Object.entries(REVOCABLE_BY).flatMap(([member, label]) => {
    const values = names[member] ?? [];
    return values.length > 0 ? [element("dt", "", label), ...values.map((value) => element("dd", "", value))] : [];
  });
  return [
    element("h2", "", "Names by which it can be revoked"),
    element("dl", "names", ...rows),
    element("p", "hint", `Roles: ${names.roles?.join(", ") || "none"}`),
  ];
}

/**
 * A plain click opens the entry on this page. In a new tab, the address fills in the field for the entry's id.
 * @param {Feed} feed
 * @param {string} id
 */
function linkTo(feed, id) {
  const link = Object.assign(element("a", "id", id), { href: `#${new URLSearchParams({ entry: id })}` });
  link.addEventListener("click", (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    openEntry(feed, id);
  });
  return link;
}

/**
 * Adds what the entry says below its link, or removes the link if the entry has expired.
 * @param {HTMLLIElement} item
 * @param {Feed} feed
 * @param {string} id
 * @param {AbortSignal} signal
 */
async function describe(item, feed, id, signal) {
  const words = item.appendChild(element("p", "hint", "Loading…"));
  try {
    const { published, label, summary, details } = await feed.entry(id, signal);
    setText(words, [`${utc(published)} UTC`, label, summary, details].filter(Boolean).join(" · "));
  } catch (thrown) {
    if (Failure.of(thrown).status === 404) {
      item.replaceChildren(element("span", "id", id), words);
      setText(words, "Retention has removed this entry from the feed, but its revocation still applies.");
    } else {
      setText(words, "The entry could not be loaded. Open it to try again.");
    }
  }
}
