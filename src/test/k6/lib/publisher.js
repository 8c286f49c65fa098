// Publishes a run's events. A tenant's are sent one after another, so their numbers are their order in the feed.
import { sleep } from 'k6';
import execution from 'k6/execution';
import { post } from './api.js';
import { entry } from './events.js';
import { graceSeconds } from './reader.js';
import { count, token } from './settings.js';

/** @typedef {import('./settings.js').Tenant} Tenant */

const publisherToken = token('FEEDGATE_PUBLISHER_TOKEN');
const BATCH = 100;

/**
 * @param {string} run
 * @param {Tenant} tenant
 * @param {number} number
 */
export function publishOne(run, tenant, number) {
  return post(publisherToken, { entry: entry(run, tenant.id, number) });
}

/**
 * @param {string} run
 * @param {Tenant} tenant
 * @param {number} total
 */
export function publishBacklog(run, tenant, total) {
  for (let first = 0; first < total; first += BATCH) {
    const entries = Array.from({ length: Math.min(BATCH, total - first) }, (_, i) => entry(run, tenant.id, first + i));
    post(publisherToken, { feed: { entry: entries } });
  }
}

/**
 * A steady flow of events, spread evenly over the tenants. A script exports its `publish` under that name.
 *
 * @param {Tenant[]} tenants
 * @param {number} perSecond
 * @param {number} seconds
 */
export function steadyFlow(tenants, perSecond, seconds) {
  const publishers = Math.min(tenants.length, count('PUBLISHERS', 10));
  const eventsPerTenant = Math.ceil((perSecond * seconds) / tenants.length);
  return {
    eventsPerTenant,
    /** @type {import('k6/options').Scenario} */
    scenario: {
      executor: 'per-vu-iterations',
      exec: 'publish',
      vus: publishers,
      maxDuration: `${seconds + graceSeconds}s`,
    },
    /** @param {import('./reader.js').Run} run */
    publish(run) {
      const start = Date.now();
      for (let number = 0; number < eventsPerTenant; number++) {
        for (let i = Number(execution.scenario.iterationInTest); i < tenants.length; i += publishers) {
          const due = start + (1000 * seconds * (number + i / tenants.length)) / eventsPerTenant;
          sleep(Math.max(0, due - Date.now()) / 1000);
          publishOne(run.id, tenants[i], number);
        }
      }
    },
  };
}
