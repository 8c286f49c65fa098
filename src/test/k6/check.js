// A proxy's checks of known tokens, some of which are revoked meanwhile. A good token must always pass, and a revoked
// one never again from a second after its revocation's 201.
import { sleep } from 'k6';
import { SharedArray } from 'k6/data';
import { b64decode } from 'k6/encoding';
import execution from 'k6/execution';
import http from 'k6/http';
import { Counter } from 'k6/metrics';
import { post } from './lib/api.js';
import { invalidation } from './lib/events.js';
import { graceSeconds } from './lib/reader.js';
import { count, token } from './lib/settings.js';

const TAKES_EFFECT_MILLIS = 1000;
const LAST_CHECKS_MILLIS = 2000;

const checkUrl = token('FEEDGATE_CHECK_URL');
const publisherToken = token('FEEDGATE_PUBLISHER_TOKEN');
const seconds = count('DURATION_SECONDS', 60);
const tokens = new SharedArray('tokens', () => {
  const file = __ENV.FEEDGATE_CHECK_TOKENS_FILE;
  return (file ? open(file) : token('FEEDGATE_CHECK_TOKENS')).split(/[\s,]+/).filter(Boolean);
});
// The first tokens are revoked, and the rest stay good.
const revocations = count('REVOCATIONS', Math.min(20, Math.ceil(tokens.length / 10)) || 1);
if (tokens.length <= revocations) {
  throw new Error(`there are ${tokens.length} tokens, and none would be left after revoking ${revocations}`);
}

const refusedGood = new Counter('refused_good_tokens');
const passedRevoked = new Counter('passed_revoked_tokens');
const confirmed = new Counter('confirmed_revocations');
const answers = http.expectedStatuses(200, 401);

/** @type {import('k6/options').Options} */
export const options = {
  scenarios: {
    good: {
      executor: 'constant-arrival-rate',
      exec: 'checkGood',
      rate: count('CHECKS_PER_SECOND', 1000),
      duration: `${seconds}s`,
      preAllocatedVUs: count('READERS', 100),
    },
    revoked: {
      executor: 'per-vu-iterations',
      exec: 'revoke',
      vus: revocations,
      maxDuration: `${seconds + graceSeconds}s`,
    },
  },
  thresholds: {
    refused_good_tokens: ['count==0'],
    passed_revoked_tokens: ['count==0'],
    confirmed_revocations: [`count==${revocations}`],
    http_req_failed: ['rate<0.01'],
    'http_req_duration{name:check}': [`p(95)<${count('MAX_MILLIS', 50)}`],
  },
};

export function setup() {
  // Without a sample, k6 would not hold this to its threshold.
  confirmed.add(0);
}

export function checkGood() {
  const index = revocations + (Number(execution.scenario.iterationInTest) % (tokens.length - revocations));
  refusedGood.add(status(tokens[index], 'check', 'keep-alive') === 200 ? 0 : 1);
}

/** Revokes one token at its time in the run, and goes on asking about it until the end. */
export function revoke() {
  const index = Number(execution.scenario.iterationInTest);
  const jwt = tokens[index];
  const { jti } = JSON.parse(b64decode(jwt.split('.')[1], 'rawurl', 's'));
  if (!jti) {
    throw new Error(`token ${index + 1} has no jti to revoke it by`);
  }
  const runEnds = Date.now() + 1000 * seconds;
  sleep((seconds * index) / revocations);
  refusedGood.add(status(jwt, 'check to revoke', 'close') === 200 ? 0 : 1);

  post(publisherToken, { entry: invalidation(jti) });
  const due = Date.now() + TAKES_EFFECT_MILLIS;
  let refused = false;
  while (Date.now() < Math.max(runEnds, due + LAST_CHECKS_MILLIS)) {
    const late = Date.now() > due;
    // A new connection each time lets a balancer choose every pod.
    const answer = status(jwt, 'check to revoke', 'close');
    passedRevoked.add(late && answer === 200 ? 1 : 0);
    refused = refused || answer === 401;
    sleep(0.1);
  }
  confirmed.add(refused ? 1 : 0);
}

/**
 * @param {string} jwt
 * @param {string} name
 * @param {string} connection
 */
function status(jwt, name, connection) {
  const headers = { Authorization: `Bearer ${jwt}`, Connection: connection };
  return http.get(checkUrl, { headers, tags: { name }, redirects: 0, responseCallback: answers }).status;
}
