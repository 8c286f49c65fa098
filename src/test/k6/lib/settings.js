// What the environment says about the deployment and the size of the test.

export const baseUrl = (__ENV.FEEDGATE_URL || 'http://127.0.0.1:8080').replace(/\/+$/, '');

/** @typedef {{id: string, token: string}} Tenant */

/**
 * @param {string} name
 * @param {number} fallback
 */
export function count(name, fallback) {
  const text = (__ENV[name] || String(fallback)).trim();
  if (!/^[1-9]\d*$/.test(text)) {
    throw new Error(`${name} must be a whole number above 0, not "${text}"`);
  }
  return Number(text);
}

/** @param {string} name */
export function token(name) {
  const value = (__ENV[name] || '').trim();
  if (!value) {
    throw new Error(`set ${name}; see docs/load-testing.md`);
  }
  return value;
}

/**
 * The tenants that FEEDGATE_TENANT_TOKENS lists, or else made-up ones that a service reader's token reads.
 *
 * @param {number} most
 * @returns {Tenant[]}
 */
export function tenants(most) {
  const pairs = (__ENV.FEEDGATE_TENANT_TOKENS || '').split(/[\s,]+/).filter(Boolean);
  if (pairs.length === 0) {
    const shared = token('FEEDGATE_READER_TOKEN');
    return Array.from({ length: most }, (_, i) => ({ id: `k6-${i}`, token: shared }));
  }
  return pairs.slice(0, most).map((pair) => {
    const equals = pair.indexOf('=');
    if (equals < 1 || equals === pair.length - 1) {
      throw new Error('FEEDGATE_TENANT_TOKENS must look like tenant=token,tenant=token');
    }
    return { id: pair.slice(0, equals), token: pair.slice(equals + 1) };
  });
}
