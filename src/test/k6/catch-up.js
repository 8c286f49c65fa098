// Readers who have been away work through a backlog, in the largest pages.
import { publishBacklog } from './lib/publisher.js';
import { beginRun, follow, readerScenario, thresholds } from './lib/reader.js';
import { count, tenants } from './lib/settings.js';

const feeds = tenants(count('TENANTS', 4));
const readers = count('READERS', 8);
const backlog = count('BACKLOG', 5000);
const seconds = count('DURATION_SECONDS', 60);

/** @type {import('k6/options').Options} */
export const options = {
  setupTimeout: '30m',
  scenarios: { readers: readerScenario(readers, seconds) },
  thresholds: thresholds(readers, { 'http_req_duration{name:page}': [`p(95)<${count('MAX_MILLIS', 2000)}`] }),
};

export function setup() {
  const run = beginRun(feeds);
  feeds.forEach((tenant) => publishBacklog(run.id, tenant, backlog));
  return run;
}

/** @param {import('./lib/reader.js').Run} run */
export function read(run) {
  follow(run, feeds, { events: backlog, seconds, limit: 1000, pauseSeconds: 0.1 });
}
