// A run's events. Each tenant's are numbered from 0, which is how a reader can tell that one is missing.
import { randomBytes } from 'k6/crypto';

/** @typedef {{number: number, sentAt: number}} Stamp */

export function uuid() {
  const hex = Array.from(new Uint8Array(randomBytes(16)), (byte) => (256 + byte).toString(16).slice(1)).join('');
  return hex.replace(/(.{8})(.{4}).(.{3}).(.{3})(.{12})/, '$1-$2-4$3-8$4-$5');
}

/**
 * An update of a user who does not exist, so that no real reader has anything to revoke.
 *
 * @param {string} run
 * @param {string} tenantId
 * @param {number} number
 */
export function entry(run, tenantId, number) {
  const product = {
    '@type': 'http://docs.rackspace.com/event/identity/user',
    serviceCode: 'CloudIdentity',
    version: '1',
    resourceType: 'USER',
    displayName: 'Load test',
  };
  const resourceName = `${number} ${Date.now()}`;
  return entryOf({ type: 'UPDATE', tenantId, resourceId: `k6-${run}`, resourceName, product });
}

/**
 * Revokes one token.
 *
 * @param {string} jti
 */
export function invalidation(jti) {
  const product = {
    '@type': 'http://docs.rackspace.com/event/identity/token',
    serviceCode: 'CloudIdentity',
    version: '1',
    resourceType: 'TOKEN',
  };
  return entryOf({ type: 'DELETE', resourceId: jti, product });
}

/** @param {object} attributes those that differ between events */
function entryOf(attributes) {
  const core = {
    '@type': 'http://docs.rackspace.com/core/event',
    id: uuid(),
    version: '1',
    eventTime: new Date().toISOString(),
  };
  return { '@type': 'http://www.w3.org/2005/Atom', content: { event: Object.assign(core, attributes) } };
}

/**
 * @param {string} run
 * @param {import('./api.js').Entry} served
 * @returns {Stamp | undefined} nothing for an entry that is not this run's
 */
export function stampOf(run, served) {
  const event = served.content.event;
  if (event.resourceId !== `k6-${run}`) {
    return undefined;
  }
  const [number, sentAt] = String(event.resourceName).split(' ').map(Number);
  return { number, sentAt };
}
