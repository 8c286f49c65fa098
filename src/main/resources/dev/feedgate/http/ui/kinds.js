// The kinds of event, as their `type:` categories name them, and the families that share a colour.

/** @typedef {{key: string, label: string, prefix: string, labels: Record<string, string>}} Family */

/** @type {Family[]} */
export const FAMILIES = [
  {
    key: "token",
    label: "Token invalidation",
    prefix: "cloudidentity.token.token.",
    labels: { delete: "Token invalidated" },
  },
  {
    key: "trr",
    label: "Token revocation record",
    prefix: "cloudidentity.user.trr_user.",
    labels: { delete: "User's tokens revoked" },
  },
  {
    key: "revocation",
    label: "Revocation",
    prefix: "cloudidentity.revocation.tokens.",
    labels: { delete: "Tokens revoked" },
  },
  {
    key: "user",
    label: "User",
    prefix: "cloudidentity.user.user.",
    labels: {
      create: "User created",
      update: "User updated",
      suspend: "User suspended",
      unsuspend: "User unsuspended",
      delete: "User deleted",
    },
  },
  {
    key: "idp",
    label: "Identity provider",
    prefix: "cloudidentity.idp.idp.",
    labels: { create: "Provider created", update: "Provider updated", delete: "Provider deleted" },
  },
  { key: "rcn", label: "Customer number", prefix: "cloudidentity.rcn.rcn.", labels: { update: "Customer updated" } },
];

/**
 * The types that an operator has added.
 * @type {Family}
 */
export const OTHER = { key: "other", label: "Other", prefix: "", labels: {} };

/** @param {Family} family */
export function kindsOf(family) {
  return Object.keys(family.labels).map((action) => family.prefix + action);
}

/** @param {string} kind */
export function familyOf(kind) {
  return FAMILIES.find((family) => kindsOf(family).includes(kind)) ?? OTHER;
}

/** @param {string} kind */
export function labelOf(kind) {
  const family = familyOf(kind);
  return family === OTHER ? kind : family.labels[kind.slice(family.prefix.length)];
}
