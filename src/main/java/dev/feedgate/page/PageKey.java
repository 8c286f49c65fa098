package dev.feedgate.page;

import dev.feedgate.feed.PageQuery;
import dev.feedgate.format.Format;

/** Everything that decides the bytes of an answer. The feed is part of the query, so no tenant can meet another's. */
public record PageKey(PageQuery query, Shape shape, Format format, String baseUrl, int waitSeconds) {
    public enum Shape {
        PAGE,
        ENTRY,
        FRAMES
    }

    /** About how much memory the key holds on to. */
    public int weight() {
        return 400
                + baseUrl.length()
                + (query.search() == null ? 0 : 8 * query.search().text().length());
    }
}
