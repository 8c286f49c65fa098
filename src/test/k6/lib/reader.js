// A reader that follows `previous` links, and accounts for every event of the run.
import { sleep } from 'k6';
import execution from 'k6/execution';
import { Counter, Trend } from 'k6/metrics';
import { feedUrl, readPage } from './api.js';
import { stampOf, uuid } from './events.js';
import { count } from './settings.js';

/**
 * @typedef {import('./settings.js').Tenant} Tenant
 * @typedef {{id: string, markers: string[]}} Run
 */

/** How long after the last event was due a reader gives up on it. */
export const graceSeconds = count('GRACE_SECONDS', 30);

const missed = new Counter('missed_entries');
const misplaced = new Counter('misplaced_entries');
const finished = new Counter('finished_readers');
const delay = new Trend('delivery_delay', true);

/**
 * Notes where each tenant's feed ends, before anything is published.
 *
 * @param {Tenant[]} tenants
 * @returns {Run}
 */
export function beginRun(tenants) {
  // Without a sample, k6 would not hold this to its threshold.
  finished.add(0);
  const markers = tenants.map((tenant) => {
    const [newest] = readPage(tenant, `${feedUrl(tenant)}?limit=1`, 'start').entries;
    return newest ? newest.id : 'last';
  });
  return { id: uuid(), markers };
}

/**
 * Readers that each run the script's `read` once.
 *
 * @param {number} readers
 * @param {number} seconds
 * @returns {import('k6/options').Scenario}
 */
export function readerScenario(readers, seconds) {
  return { executor: 'per-vu-iterations', exec: 'read', vus: readers, maxDuration: `${seconds + 2 * graceSeconds}s` };
}

/**
 * The thresholds of every script, and its own. An exception alone does not fail a k6 run, so readers are counted.
 *
 * @param {number} readers
 * @param {Record<string, string[]>} own
 */
export function thresholds(readers, own) {
  const shared = {
    missed_entries: ['count==0'],
    misplaced_entries: ['count==0'],
    finished_readers: [`count==${readers}`],
    http_req_failed: ['rate<0.01'],
  };
  return Object.assign(shared, own);
}

/**
 * Reads one tenant's feed until the run's last event has come, or its time and the grace are over.
 *
 * @param {Run} run
 * @param {Tenant[]} tenants the readers take them in turn
 * @param {{events: number, seconds: number, limit: number, pauseSeconds?: number, waitSeconds?: number}} plan
 */
export function follow(run, tenants, plan) {
  const index = Number(execution.scenario.iterationInTest) % tenants.length;
  const tenant = tenants[index];
  const deadline = Date.now() + 1000 * (plan.seconds + graceSeconds);
  const pause = plan.pauseSeconds || 0;
  let url = `${feedUrl(tenant)}?marker=${run.markers[index]}&limit=${plan.limit}&wait=${plan.waitSeconds || ''}`;
  const seen = new Set();
  let highest = -1;

  // Real readers do not poll in step.
  sleep(Math.random() * pause);
  while (highest < plan.events - 1 && Date.now() < deadline) {
    const page = readPage(tenant, url, plan.waitSeconds ? 'long poll' : 'page');
    const now = Date.now();
    for (const served of page.entries) {
      const stamp = stampOf(run.id, served);
      if (stamp) {
        misplaced.add(stamp.number > highest ? 0 : 1);
        delay.add(now - stamp.sentAt);
        seen.add(stamp.number);
        highest = Math.max(highest, stamp.number);
      }
    }
    // An empty page has no such link: the reader keeps the one that it has.
    url = page.previous || url;
    if (page.entries.length < plan.limit) {
      sleep(pause);
    }
  }
  if (seen.size < plan.events) {
    console.error(`a reader of tenant ${tenant.id} got ${seen.size} of ${plan.events} entries`);
  }
  missed.add(plan.events - seen.size);
  finished.add(1);
}
