// Does the deployment work at all? One publisher, one reader, a few seconds.
import { check } from 'k6';
import http from 'k6/http';
import { feedUrl, parameters } from './lib/api.js';
import { publishOne } from './lib/publisher.js';
import { beginRun, follow, readerScenario, thresholds } from './lib/reader.js';
import { count, tenants } from './lib/settings.js';

const EVENTS = 5;
const [tenant] = tenants(1);

/** @type {import('k6/options').Options} */
export const options = {
  scenarios: { reader: readerScenario(1, 10) },
  thresholds: thresholds(1, { checks: ['rate==1'], http_req_duration: [`p(95)<${count('MAX_MILLIS', 1000)}`] }),
};

export function setup() {
  return beginRun([tenant]);
}

/** @param {import('./lib/reader.js').Run} run */
export function read(run) {
  const answers = Array.from({ length: EVENTS }, (_, number) => publishOne(run.id, tenant, number));
  check(answers, { 'publishing gives 201': (all) => all.every((answer) => answer.status === 201) });

  /** @type {string} */
  const id = JSON.parse(answers[0].body).entry.id;
  const entryUrl = `${feedUrl(tenant)}/entries/${id}`;
  const asJson = http.get(entryUrl, parameters(tenant.token, 'entry'));
  check(asJson, { 'an entry is served as JSON': (answer) => answer.status === 200 && answer.json('entry.id') === id });

  const asXml = http.get(entryUrl, { headers: { 'X-Auth-Token': tenant.token }, redirects: 0 });
  check(asXml, { 'an entry is served as XML': (answer) => String(answer.body).includes(`<atom:id>${id}</atom:id>`) });

  const anonymous = http.get(feedUrl(tenant), { responseCallback: http.expectedStatuses(401) });
  check(anonymous, { 'a read without a token gets 401': (answer) => answer.status === 401 });

  follow(run, [tenant], { events: EVENTS, seconds: 0, limit: 2, pauseSeconds: 0.2 });
}
