package dev.feedgate.auth;

/** A token whose claims someone has vouched for, even if they do not make it a good token. */
public interface Describable {
    /** @param token the token itself, which is not kept in memory */
    TokenDescription describe(String token);
}
