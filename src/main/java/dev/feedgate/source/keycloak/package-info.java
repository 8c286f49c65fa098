/**
 * Reads a Keycloak realm through its events APIs. {@link dev.feedgate.source.keycloak.KeycloakEvents} says what each
 * event means; the rest fetches, starting at {@link dev.feedgate.source.keycloak.KeycloakSource}.
 */
@NullMarked
package dev.feedgate.source.keycloak;

import org.jspecify.annotations.NullMarked;
