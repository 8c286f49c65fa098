/**
 * Turns the logout tokens of OpenID Connect Back-Channel Logout into entries. The issuer sends them to any pod, so this
 * kind of source has no lease and no place. Start at {@link dev.feedgate.source.backchannel.LogoutEntries}.
 */
@NullMarked
package dev.feedgate.source.backchannel;

import org.jspecify.annotations.NullMarked;
