package dev.feedgate.auth;

import com.fasterxml.jackson.databind.node.ObjectNode;

/**
 * An access token that an issuer or Keystone has vouched for. A pod remembers many of these objects, so they hold
 * neither the token's text nor a JWT's claims. The methods that need the claims take the text from the caller.
 */
public interface IssuedToken extends Grant, Describable {
    /** The token's claims, as a JSON object that the caller may change. */
    ObjectNode claims(String token);
}
