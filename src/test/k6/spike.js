// One token far exceeds its limit. The excess must get 429 with Retry-After, and a reader who shares that token and
// backs off as told must still miss nothing.
import { check } from 'k6';
import http from 'k6/http';
import { Counter } from 'k6/metrics';
import { feedUrl, parameters } from './lib/api.js';
import { steadyFlow } from './lib/publisher.js';
import { beginRun, follow, readerScenario, thresholds } from './lib/reader.js';
import { count, tenants } from './lib/settings.js';

const [tenant] = tenants(1);
const seconds = count('DURATION_SECONDS', 10);
const flow = steadyFlow([tenant], count('EVENTS_PER_SECOND', 5), seconds);
const limited = new Counter('limited_requests');

/** @type {import('k6/options').Options} */
export const options = {
  scenarios: {
    publishers: flow.scenario,
    reader: readerScenario(1, seconds),
    spike: {
      executor: 'constant-arrival-rate',
      exec: 'spike',
      rate: count('SPIKE_PER_SECOND', 2000),
      duration: `${seconds}s`,
      preAllocatedVUs: count('READERS', 100),
    },
  },
  thresholds: thresholds(1, {
    limited_requests: ['count>0'],
    checks: ['rate==1'],
    'http_req_duration{name:spike}': [`p(95)<${count('MAX_MILLIS', 250)}`],
  }),
};

export function setup() {
  return beginRun([tenant]);
}

export const publish = flow.publish;

export function spike() {
  const response = http.get(`${feedUrl(tenant)}?limit=1`, parameters(tenant.token, 'spike'));
  limited.add(response.status === 429 ? 1 : 0);
  check(response, {
    'served, or refused with 429': (answer) => answer.status === 200 || answer.status === 429,
    'a 429 has Retry-After': (answer) => answer.status !== 429 || /^[1-9]\d*$/.test(answer.headers['Retry-After']),
  });
}

/** @param {import('./lib/reader.js').Run} run */
export function read(run) {
  follow(run, [tenant], { events: flow.eventsPerTenant, seconds, limit: 25, pauseSeconds: 0.5 });
}
