package dev.feedgate.http;

import static io.vertx.core.http.HttpHeaders.createOptimized;

/** Header names and fixed values, encoded once. */
final class Headers {
    static final CharSequence ACCEPT = createOptimized("Accept");
    static final CharSequence ACCEPT_ENCODING = createOptimized("Accept-Encoding");
    static final CharSequence AUTH_TOKEN = createOptimized("X-Auth-Token");
    static final CharSequence CACHE_CONTROL = createOptimized("Cache-Control");
    static final CharSequence ETAG = createOptimized("ETag");
    static final CharSequence LINK = createOptimized("Link");
    static final CharSequence RATE_LIMIT = createOptimized("RateLimit-Limit");
    static final CharSequence RATE_REMAINING = createOptimized("RateLimit-Remaining");
    static final CharSequence RATE_RESET = createOptimized("RateLimit-Reset");
    static final CharSequence REQUEST_ID = createOptimized("X-Request-Id");
    static final CharSequence RETRY_AFTER = createOptimized("Retry-After");
    static final CharSequence VARY = createOptimized("Vary");

    static final CharSequence PRIVATE = createOptimized("private, no-cache");
    static final CharSequence VARIES_BY = createOptimized("Accept, Accept-Encoding, X-Auth-Token, Authorization");

    private Headers() {}
}
