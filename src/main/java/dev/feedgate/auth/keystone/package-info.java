/**
 * Keystone's protocol: the versions of its API, the calls, and the gateway's own token. Start at {@link
 * dev.feedgate.auth.keystone.KeystoneClient}.
 */
@NullMarked
package dev.feedgate.auth.keystone;

import org.jspecify.annotations.NullMarked;
