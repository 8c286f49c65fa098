/**
 * Which JWTs the log has revoked, with no I/O. {@link dev.feedgate.revocation.RevocationRule} is the rule, and
 * {@link dev.feedgate.revocation.RevocationIndex} holds what the store has fed it.
 */
@NullMarked
package dev.feedgate.revocation;

import org.jspecify.annotations.NullMarked;
