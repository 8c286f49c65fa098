package dev.feedgate.http;

import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.Feed;
import dev.feedgate.feed.Text;

/**
 * What a path names. Paths are matched as they come, with no dot segments resolved, so the tenant that is authorised
 * is the tenant that is read.
 *
 * @param entryId not yet checked
 */
record Resource(Route route, Feed feed, String entryId) {
    static final String FEED_PATH = "/identity/events";

    private static final Resource NONE = new Resource(Route.OTHER, Feed.WHOLE, "");

    static Resource of(String path) {
        int end = path.length() > 1 && path.endsWith("/") ? path.length() - 1 : path.length();
        if (path.startsWith(FEED_PATH) && end == FEED_PATH.length()) {
            return new Resource(Route.FEED, Feed.WHOLE, "");
        }
        if (path.startsWith(FEED_PATH + "/")) {
            return underFeed(path.substring(FEED_PATH.length() + 1, end).split("/", 4));
        }
        if (isAtOrUnder(path, "/identity/ui") || isAtOrUnder(path, "/identity/openapi.yaml")) {
            return new Resource(Route.STATIC, Feed.WHOLE, "");
        }
        if (path.equals("/")) {
            return new Resource(Route.CATALOG, Feed.WHOLE, "");
        }
        return path.startsWith("/") && path.lastIndexOf('/', end - 1) == 0
                ? ofTenant(Route.CATALOG, path.substring(1, end), "")
                : NONE;
    }

    private static boolean isAtOrUnder(String path, String root) {
        return path.equals(root) || path.startsWith(root + "/");
    }

    private static Resource underFeed(String[] segments) {
        if (segments.length == 1) {
            return ofTenant(Route.FEED, segments[0], "");
        }
        if (segments.length == 2 && segments[0].equals("entries")) {
            return new Resource(Route.ENTRY, Feed.WHOLE, segments[1]);
        }
        return segments.length == 3 && segments[1].equals("entries")
                ? ofTenant(Route.ENTRY, segments[0], segments[2])
                : NONE;
    }

    private static Resource ofTenant(Route route, String tenant, String entryId) {
        return tenant.isEmpty() ? NONE : new Resource(route, new Feed(PercentEncoding.decode(tenant, false)), entryId);
    }

    boolean takesEntries() {
        return route == Route.FEED && feed.tenant() == null;
    }

    void checkTenant() {
        if (feed.tenant() != null) {
            Text.checked(
                    "the tenant id", PercentEncoding.requireWellFormed("the tenant id", feed.tenant()), Text.MAX_NAME);
        }
    }

    EntryId parseEntryId() {
        return EntryId.parse("the entry id", PercentEncoding.decode(entryId, false));
    }
}
