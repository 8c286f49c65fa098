/**
 * OIDC issuers: their keys, and the signatures and claims of their access tokens. Start at
 * {@link dev.feedgate.auth.oidc.Issuer}.
 */
@NullMarked
package dev.feedgate.auth.oidc;

import org.jspecify.annotations.NullMarked;
