// Holds the listed entries, which are always consecutive entries of one feed. A stream adds newer entries, and pages
// add older ones. Every reconnect uses the newest listed entry as its marker, so the list can have no gap.

import { Failure } from "./feed.js";

/** @typedef {"connecting" | "live" | "retrying" | "paused" | "stopped"} State */

const MAX_ENTRIES = 500;
const MAX_BACKOFF_SECONDS = 15;

export class Watch {
  /**
   * Newest first.
   * @type {import("./entry.js").Entry[]}
   */
  entries = [];
  /** @type {State} */
  state = "connecting";
  /** @type {Failure | undefined} */
  failure;
  /** @type {Failure | undefined} */
  pagingFailure;
  loaded = false;
  hasOlder = false;
  loadingOlder = false;
  /** Whether retention removed the marker's entry, so that the list had to start again from the head. */
  overtaken = false;

  #changed;
  #following = new AbortController();
  #paging = new AbortController();

  /**
   * @param {import("./feed.js").Feed} feed
   * @param {() => void} changed
   */
  constructor(feed, changed) {
    this.feed = feed;
    this.#changed = changed;
  }

  resume() {
    this.#following.abort();
    this.#following = new AbortController();
    this.#enter("connecting");
    this.#follow(this.#following.signal);
  }

  pause() {
    this.#following.abort();
    this.overtaken = false;
    this.#enter("paused");
  }

  close() {
    this.#following.abort();
    this.#paging.abort();
  }

  async loadOlder() {
    const oldest = this.entries.at(-1);
    if (!oldest || !this.hasOlder || this.loadingOlder) return;
    // In a full list, each new entry would push out one of the older entries that the user has just asked for.
    if (this.entries.length === MAX_ENTRIES) this.pause();
    this.loadingOlder = true;
    this.pagingFailure = undefined;
    this.#changed();
    try {
      const page = await this.feed.page(this.#paging.signal, oldest.id);
      if (this.entries.at(-1) === oldest) {
        const run = [...this.entries, ...page.entries];
        if (run.length > MAX_ENTRIES) this.pause();
        this.entries = run.slice(-MAX_ENTRIES);
        this.hasOlder = page.hasOlder;
      }
    } catch (thrown) {
      this.pagingFailure = Failure.of(thrown);
      // Retention removes the oldest entries first, so an expired entry has no older ones.
      if (this.pagingFailure.status === 404) this.hasOlder = false;
    }
    this.loadingOlder = false;
    this.#changed();
  }

  /** @param {AbortSignal} signal */
  async #follow(signal) {
    for (let backoff = 1; !signal.aborted; backoff = Math.min(2 * backoff, MAX_BACKOFF_SECONDS)) {
      let failure;
      try {
        if (!this.loaded) {
          await this.#loadHead(signal);
          // A stream would at once push the entries of the chosen time out of the list.
          if (this.feed.until) return this.pause();
        }
        const stream = await this.feed.stream(this.entries[0]?.id ?? "last", signal);
        this.#enter("live");
        backoff = 1;
        for await (const arrived of stream) {
          signal.throwIfAborted();
          this.#prepend(arrived);
        }
      } catch (thrown) {
        failure = Failure.of(thrown);
      }
      if (signal.aborted) return;
      if (failure?.status === 404 && this.loaded && this.entries.length > 0) {
        this.loaded = false;
        this.overtaken = true;
      } else if (failure && !failure.mayPass) {
        this.#enter("stopped", failure);
        return;
      } else {
        this.#enter("retrying", failure);
      }
      const seconds = Math.max(backoff, failure?.retryAfterSeconds ?? 0);
      await new Promise((waited) => setTimeout(waited, 1000 * seconds));
    }
  }

  /** @param {AbortSignal} signal */
  async #loadHead(signal) {
    ({ entries: this.entries, hasOlder: this.hasOlder } = await this.feed.page(signal));
    this.loaded = true;
    this.#changed();
  }

  /** @param {import("./entry.js").Entry[]} arrived oldest first */
  #prepend(arrived) {
    const run = [...arrived.reverse(), ...this.entries];
    this.hasOlder ||= run.length > MAX_ENTRIES;
    this.entries = run.slice(0, MAX_ENTRIES);
    this.#changed();
  }

  /**
   * @param {State} state
   * @param {Failure} [failure]
   */
  #enter(state, failure) {
    this.state = state;
    this.failure = failure;
    this.#changed();
  }
}
