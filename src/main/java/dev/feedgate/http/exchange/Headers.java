package dev.feedgate.http.exchange;

import static io.vertx.core.http.HttpHeaders.createOptimized;

/** Header names and fixed values, encoded once. */
public final class Headers {
    public static final CharSequence ACCEPT = createOptimized("Accept");
    public static final CharSequence ACCEPT_ENCODING = createOptimized("Accept-Encoding");
    public static final CharSequence AUTH_TOKEN = createOptimized("X-Auth-Token");
    public static final CharSequence CACHE_CONTROL = createOptimized("Cache-Control");
    public static final CharSequence DATE = createOptimized("Date");
    public static final CharSequence ETAG = createOptimized("ETag");
    public static final CharSequence FORWARDED = createOptimized("Forwarded");
    public static final CharSequence FORWARDED_PROTO = createOptimized("X-Forwarded-Proto");
    public static final CharSequence LINK = createOptimized("Link");
    public static final CharSequence RATE_LIMIT = createOptimized("RateLimit-Limit");
    public static final CharSequence RATE_REMAINING = createOptimized("RateLimit-Remaining");
    public static final CharSequence RATE_RESET = createOptimized("RateLimit-Reset");
    public static final CharSequence REQUEST_ID = createOptimized("X-Request-Id");
    public static final CharSequence RETRY_AFTER = createOptimized("Retry-After");
    public static final CharSequence VARY = createOptimized("Vary");
    public static final CharSequence WWW_AUTHENTICATE = createOptimized("WWW-Authenticate");

    public static final CharSequence BEARER = createOptimized("Bearer realm=\"feedgate\"");
    public static final CharSequence BASIC = createOptimized("Basic realm=\"feedgate\", charset=\"UTF-8\"");
    public static final CharSequence NO_STORE = createOptimized("no-store");
    public static final CharSequence PRIVATE = createOptimized("private, no-cache");
    public static final CharSequence VARIES_BY =
            createOptimized("Accept, Accept-Encoding, X-Auth-Token, Authorization");

    private Headers() {}
}
