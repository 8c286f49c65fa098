package dev.feedgate.auth;

import com.fasterxml.jackson.databind.node.ObjectNode;

/**
 * An access token that an issuer or Keystone has vouched for. A pod remembers many of these, so they hold neither the
 * token nor a JWT's claims. The methods that need more read it from the token, which the caller has at hand.
 */
public interface IssuedToken extends Grant, Describable {
    /** The token's claims, as a JSON object that the caller may change. */
    ObjectNode claims(String token);
}
