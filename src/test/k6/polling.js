// Many tenants poll their feeds while events are published.
import { steadyFlow } from './lib/publisher.js';
import { beginRun, follow, readerScenario, thresholds } from './lib/reader.js';
import { count, tenants } from './lib/settings.js';

const feeds = tenants(count('TENANTS', 100));
const readers = count('READERS', 200);
const seconds = count('DURATION_SECONDS', 60);
const flow = steadyFlow(feeds, count('EVENTS_PER_SECOND', 50), seconds);
const pauseSeconds = count('POLL_MILLIS', 1000) / 1000;

/** @type {import('k6/options').Options} */
export const options = {
  scenarios: { publishers: flow.scenario, readers: readerScenario(readers, seconds) },
  thresholds: thresholds(readers, { 'http_req_duration{name:page}': [`p(95)<${count('MAX_MILLIS', 100)}`] }),
};

export function setup() {
  return beginRun(feeds);
}

export const publish = flow.publish;

/** @param {import('./lib/reader.js').Run} run */
export function read(run) {
  follow(run, feeds, { events: flow.eventsPerTenant, seconds, limit: 25, pauseSeconds });
}
