package dev.feedgate.feed;

import org.jspecify.annotations.Nullable;

/**
 * Everything that decides which entries a page holds.
 *
 * @param forward whether the page is counted toward newer entries. The caller's value is used only with a marker or a
 *     time, because every other anchor implies its direction.
 */
public record PageQuery(
        Feed feed,
        Anchor anchor,
        boolean forward,
        int limit,
        @Nullable Search search) {
    public static final int DEFAULT_LIMIT = 25;
    public static final int MAX_LIMIT = 1000;

    public PageQuery {
        if (!(anchor instanceof Anchor.Marker || anchor instanceof Anchor.Time)) {
            forward = !(anchor instanceof Anchor.Head);
        }
    }

    /** The page that holds just this entry. */
    public static PageQuery ofEntry(Feed feed, EntryId id) {
        return new PageQuery(feed, new Anchor.Marker(id), false, 1, null);
    }

    /** Whether a new entry could appear on this page if the page is empty. Only such a read is worth waiting for. */
    public boolean looksAhead() {
        return forward || anchor instanceof Anchor.Head;
    }
}
