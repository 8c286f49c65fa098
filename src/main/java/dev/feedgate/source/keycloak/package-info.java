/**
 * Reads a Keycloak realm through its events APIs. {@link dev.feedgate.source.keycloak.UserEvents} and {@link
 * dev.feedgate.source.keycloak.AdminEvents} say what each event means. The other classes fetch events, starting at {@link dev.feedgate.source.keycloak.KeycloakSource}.
 */
@NullMarked
package dev.feedgate.source.keycloak;

import org.jspecify.annotations.NullMarked;
