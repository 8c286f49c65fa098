// The requests to the gateway. No other file sends a token.

import { summarise } from "./entry.js";
import { frames } from "./stream.js";

/** @typedef {import("./entry.js").Entry} Entry */
/** @typedef {{url: string, accept: string, form?: URLSearchParams}} Read a GET, or with a form a POST */
/** @typedef {{status: number, reason: string, names: Record<string, string[]>, revokedBy: string[], note?: string}} Explanation */

export const JSON_TYPE = "application/vnd.rackspace.atom+json";
export const XML_TYPE = "application/atom+xml";

const PAGE_SIZE = 50;
const ANSWER_MILLIS = 30_000;

// These URLs are relative to this file, because the feed's own links may name a host that the page's policy forbids.
const WHOLE_FEED = new URL("../events", import.meta.url).href;
const EXPLAIN = new URL("../explain", import.meta.url).href;

/** A request that failed. The status is 0 if there was no answer. */
export class Failure extends Error {
  /**
   * @param {number} status
   * @param {string} message
   */
  constructor(status, message, retryAfterSeconds = 0) {
    super(message);
    this.status = status;
    this.retryAfterSeconds = retryAfterSeconds;
  }

  /** @param {unknown} thrown */
  static of(thrown) {
    return thrown instanceof Failure ? thrown : new Failure(0, String(thrown));
  }

  get mayPass() {
    return this.status === 0 || this.status === 429 || this.status >= 500;
  }
}

/** One feed, narrowed by a search, as one token sees it. */
export class Feed {
  #token;
  #url;

  /**
   * @param {string} token
   * @param {string} tenant empty for the whole feed
   * @param {string} search empty for all entries
   * @param {string} [until] the time of the newest entry to list; by default the list starts at the feed's head
   */
  constructor(token, tenant, search, until) {
    this.#token = token;
    this.#url = tenant ? `${WHOLE_FEED}/${encodeURIComponent(tenant)}` : WHOLE_FEED;
    this.tenant = tenant;
    this.search = search;
    this.until = until;
  }

  /** @param {string} tenant */
  ofTenant(tenant) {
    return new Feed(this.#token, tenant, "");
  }

  /**
   * @param {string} [before] the id of the oldest listed entry; without it, the first page is read
   * @returns {Read}
   */
  pageRead(before) {
    // A backward page begins with its marker, which is on the screen already.
    const url = before
      ? this.#with({ marker: before, direction: "backward", limit: String(PAGE_SIZE + 1) })
      : this.#with({ ...(this.until && { startingAt: this.until, direction: "backward" }), limit: String(PAGE_SIZE) });
    return { url, accept: JSON_TYPE };
  }

  /**
   * @param {string} id
   * @param {string} accept
   * @returns {Read}
   */
  entryRead(id, accept) {
    return { url: `${this.#url}/entries/${id}`, accept };
  }

  /**
   * @param {string} id
   * @param {AbortSignal} signal
   */
  async entry(id, signal) {
    return summarise(JSON.parse(await this.text(this.entryRead(id, JSON_TYPE), signal)).entry);
  }

  /**
   * @param {AbortSignal} signal
   * @param {string} [before]
   * @returns {Promise<{entries: Entry[], hasOlder: boolean}>} newest first
   */
  async page(signal, before) {
    /** @type {{entry?: import("./entry.js").Served[], link: {rel: string}[]}} */
    const { entry = [], link } = JSON.parse(await this.text(this.pageRead(before), signal)).feed;
    return {
      entries: entry.filter(({ id }) => id !== before).map(summarise),
      hasOlder: link.some(({ rel }) => rel === "next"),
    };
  }

  /**
   * Resolves once the stream is open.
   * @param {string} marker
   * @param {AbortSignal} signal
   * @returns {Promise<AsyncGenerator<Entry[]>>} what was published after the marker, oldest first
   */
  async stream(marker, signal) {
    const { body } = await this.#fetch({ url: this.#with({ marker }), accept: "text/event-stream" }, signal);
    return (async function* () {
      for await (const data of frames(body ?? new Blob().stream())) {
        yield data.map((json) => summarise(JSON.parse(json).entry));
      }
    })();
  }

  /**
   * Asks for a check's verdict about another token.
   * @param {string} check
   * @param {string} token the token in question
   * @param {AbortSignal} signal
   * @returns {Promise<Explanation>}
   */
  async explain(check, token, signal) {
    const url = `${EXPLAIN}/${encodeURIComponent(check)}`;
    return JSON.parse(await this.text({ url, accept: JSON_TYPE, form: new URLSearchParams({ token }) }, signal));
  }

  /**
   * @param {Read} read
   * @param {AbortSignal} signal
   */
  async text(read, signal) {
    return (await this.#fetch(read, AbortSignal.any([signal, AbortSignal.timeout(ANSWER_MILLIS)]))).text();
  }

  /** @param {Record<string, string>} parameters */
  #with(parameters) {
    const query = new URLSearchParams(this.search ? { ...parameters, search: this.search } : parameters);
    // People read this URL in the curl command, and a query may hold ( ) : and = as they are.
    return `${this.#url}?${String(query).replace(/%(28|29|3A|3D)/g, decodeURIComponent)}`;
  }

  /**
   * The time limit covers only the answer's headers, because a stream's body never ends.
   * @param {Read} read
   * @param {AbortSignal} signal
   */
  async #fetch({ url, accept, form }, signal) {
    const late = new AbortController();
    const timer = setTimeout(() => late.abort(), ANSWER_MILLIS);
    const answer = await fetch(url, {
      method: form ? "POST" : "GET",
      body: form,
      // Accept also names JSON, so that a refused stream gets its error as JSON.
      // X-Requested-With keeps a 401 from asking for Basic, which would open the browser's password dialog.
      headers: {
        "X-Auth-Token": this.#token,
        Accept: `${accept}, application/json;q=0.1`,
        "X-Requested-With": "fetch",
      },
      cache: "no-store",
      redirect: "error",
      signal: AbortSignal.any([signal, late.signal]),
    }).finally(() => clearTimeout(timer));
    if (answer.ok) return answer;
    throw new Failure(answer.status, messageIn(await answer.text()), Number(answer.headers.get("Retry-After")) || 0);
  }
}

/**
 * The message of an error in the gateway's JSON or XML, or in OAuth's format. A proxy's error page gives none.
 * @param {string} body
 */
function messageIn(body) {
  try {
    const json = JSON.parse(body);
    return String(json.error_description ?? json.error.message ?? "");
  } catch {
    return /<message>([^<&]*)<\/message>/.exec(body)?.[1] ?? "";
  }
}
