/**
 * Who a credential belongs to and what they may do. Start at {@link dev.feedgate.auth.Authenticator}; each kind of token
 * is one {@code TokenVerifier}.
 */
@NullMarked
package dev.feedgate.auth;

import org.jspecify.annotations.NullMarked;
