/**
 * Reads Keystone's list of revocation events, and its notifications from RabbitMQ. {@link
 * dev.feedgate.source.keystone.KeystoneEvents} says what each means; the rest fetches, starting at {@link
 * dev.feedgate.source.keystone.KeystoneSource}.
 */
@NullMarked
package dev.feedgate.source.keystone;

import org.jspecify.annotations.NullMarked;
