package dev.feedgate.page;

import dev.feedgate.feed.PageQuery;
import dev.feedgate.format.Format;

/**
 * Everything that decides the bytes of an answer. The query includes the feed, so a tenant never gets another tenant's
 * page.
 */
public record PageKey(PageQuery query, Shape shape, Format format, String baseUrl, int waitSeconds) {
    public enum Shape {
        PAGE,
        ENTRY,
        FRAMES
    }

    /** Estimates the bytes of memory that the key holds. */
    public int weight() {
        return 400
                + baseUrl.length()
                + (query.search() == null ? 0 : 8 * query.search().text().length());
    }
}
