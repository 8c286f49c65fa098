// Requests to the gateway, as a well-behaved client sends them.
import { sleep } from 'k6';
import http from 'k6/http';
import { baseUrl } from './settings.js';

/**
 * @typedef {import('./settings.js').Tenant} Tenant
 * @typedef {import('k6/http').RefinedResponse<'text'>} Response
 * @typedef {{id: string, content: {event: {resourceId: string, resourceName?: string}}}} Entry
 * @typedef {{entries: Entry[], previous: string | undefined}} Page
 */

const FEED_PATH = '/identity/events';
const JSON_TYPE = 'application/vnd.rackspace.atom+json';
const PATIENCE_MILLIS = 120000;

// A 409 answers a safe retry, and a 429 is the limiter at work.
http.setResponseCallback(http.expectedStatuses(200, 201, 409, 429));

/** @param {Tenant} tenant */
export function feedUrl(tenant) {
  return `${baseUrl}${FEED_PATH}/${encodeURIComponent(tenant.id)}`;
}

/**
 * @param {string} token
 * @param {string} name groups the request in k6's metrics, which would otherwise keep a series for each marker
 */
export function parameters(token, name) {
  return {
    headers: { 'X-Auth-Token': token, Accept: JSON_TYPE, 'Content-Type': JSON_TYPE },
    tags: { name },
    timeout: '70s',
    redirects: 0,
  };
}

/**
 * @param {Tenant} tenant
 * @param {string} url
 * @param {string} name
 * @returns {Page} with its entries oldest first
 */
export function readPage(tenant, url, name) {
  const response = insist(() => http.get(url, parameters(tenant.token, name)), [200]);
  /** @type {{entry?: Entry[], link: {rel: string, href: string}[]}} */
  const feed = JSON.parse(response.body).feed;
  const previous = feed.link.find((link) => link.rel === 'previous');
  return { entries: (feed.entry || []).reverse(), previous: previous && onTarget(previous.href) };
}

/**
 * @param {string} token
 * @param {object} document an entry or a batch
 */
export function post(token, document) {
  const body = JSON.stringify(document);
  return insist(() => http.post(baseUrl + FEED_PATH, body, parameters(token, 'publish')), [200, 201, 409]);
}

/**
 * Links start with the deployment's public URL. The load, and the token, go only to the URL under test.
 *
 * @param {string} link
 */
function onTarget(link) {
  return baseUrl + link.slice(link.lastIndexOf(FEED_PATH));
}

/**
 * Tries again after a 429, an unavailable pod or a broken connection, when Retry-After allows.
 *
 * @param {() => Response} send
 * @param {number[]} good
 */
function insist(send, good) {
  const deadline = Date.now() + PATIENCE_MILLIS;
  for (;;) {
    const response = send();
    if (good.includes(response.status)) {
      return response;
    }
    if (![0, 429, 502, 503, 504].includes(response.status) || Date.now() > deadline) {
      throw new Error(`${response.url} answered ${response.status}: ${response.body || response.error}`);
    }
    sleep(Number(response.headers['Retry-After']) || 1);
  }
}
