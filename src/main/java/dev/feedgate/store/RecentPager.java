package dev.feedgate.store;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.feedgate.feed.Anchor;
import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.PageQuery;
import dev.feedgate.feed.Search;
import dev.feedgate.format.Format;
import dev.feedgate.format.StoredEntry;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Reads pages from the {@link RecentEntries}. It returns either the same page as the {@link Pager} would read from the
 * database, or null if the page depends on anything that is not in memory. Any thread may use it.
 *
 * <p>On a quiet feed, a reader's marker is older than the recent entries, so its position is not known here. Each page
 * that is read, from memory or from the database, therefore leaves a cursor for the reader's next request. The cursor
 * holds the marker's position, and the position up to which nothing after the marker matches.
 */
public final class RecentPager {
    /** A reader that is more entries behind than this is served by the database, which has indexes. */
    private static final int MAX_SCANNED = 2000;

    private static final int CURSOR_BYTES = 250;

    /**
     * The key of a cursor.
     *
     * @param marker null for the start of the feed
     */
    private record Place(@Nullable String tenant, @Nullable UUID marker, Search.@Nullable Node search, int weight) {
        static Place of(PageQuery query, @Nullable EntryId marker) {
            String tenant = query.feed().tenant();
            Search search = query.search();
            return new Place(
                    tenant,
                    marker == null ? null : marker.uuid(),
                    search == null ? null : search.root(),
                    CURSOR_BYTES
                            + (tenant == null ? 0 : tenant.length())
                            + (search == null ? 0 : 8 * search.text().length()));
        }
    }

    private static final class Cursor {
        final long start;

        /**
         * Whether the marker's entry is known to match the search. If so, the page's {@code next} link names the
         * marker.
         */
        final boolean matches;

        /**
         * No entry after the start and up to this position matches. Threads may race to set this field. Any value that
         * they write is correct, so no lock is needed.
         */
        volatile long quietThrough;

        Cursor(long start, long quietThrough, boolean matches) {
            this.start = start;
            this.quietThrough = quietThrough;
            this.matches = matches;
        }
    }

    private final RecentEntries recent;
    private final Cache<Place, Cursor> cursors;

    RecentPager(RecentEntries recent, long cursorBytes) {
        this.recent = recent;
        this.cursors = Caffeine.newBuilder()
                .maximumWeight(cursorBytes)
                .<Place, Cursor>weigher((place, cursor) -> place.weight())
                .executor(Runnable::run)
                .build();
    }

    /**
     * Returns the page, or null if the database has to be asked.
     *
     * @param changed the feed's last known change, which the page must include. The pod's own writes can be ahead of
     *     the recent entries.
     */
    public @Nullable Page read(PageQuery query, Format format, long changed) {
        return read(query, format, changed, Long.MAX_VALUE);
    }

    /** Returns the page as it was when the log ended at a position, or null if the database has to be asked. */
    public @Nullable Page readThrough(PageQuery query, Format format, long lastPosition) {
        return read(query, format, lastPosition, lastPosition);
    }

    private @Nullable Page read(PageQuery query, Format format, long changed, long through) {
        boolean head = query.anchor() instanceof Anchor.Head;
        Cursor cursor = query.looksAhead() ? cursor(query) : null;
        if (cursor == null) {
            return null;
        }
        long from = cursor.quietThrough;
        RecentEntries.Slice slice = recent.between(
                query.feed(), from, through, head && query.search() == null ? query.limit() + 1 : MAX_SCANNED);
        if (changed > Math.max(from, slice.head())) {
            return null;
        }
        List<LogEntry> found = query.search() == null
                ? slice.entries()
                : slice.entries().stream().filter(Terms.matcher(query.search())).toList();
        // A page after a marker needs every later entry to be in memory. A page without a marker may lack the entries
        // that retention has removed, because the database lacks them too.
        boolean complete = slice.completeAfter()
                <= (head || query.anchor() instanceof Anchor.Last ? Math.max(from, slice.removedThrough()) : from);
        Page page;
        if (head) {
            page = complete || found.size() > query.limit() ? newest(query, format, found, slice, from) : null;
        } else {
            page = complete ? forward(query, format, cursor, found, slice, from) : null;
        }
        if (page == null || bytes(page) >= PageSql.MAX_PAGE_BYTES) {
            return null;
        }
        if (page.entries().isEmpty()) {
            cursor.quietThrough = page.head();
        } else {
            remember(query, page);
        }
        return page;
    }

    /**
     * Leaves a cursor for the request that is likely to follow this page. The page must come from this pager's history.
     */
    public void remember(PageQuery query, Page page) {
        if (!query.looksAhead() || query.anchor() instanceof Anchor.After) {
            return;
        }
        if (query.forward() && page.full() && page.reached() < recent.completeAfter(query.feed())) {
            // This reader is catching up, and its next read needs the database too. Cursors for such readers would only
            // push useful cursors out of the cache.
            return;
        }
        if (!page.entries().isEmpty()) {
            cursors.put(
                    Place.of(query, page.entries().get(0).id()), new Cursor(page.newestShown(), page.reached(), true));
        } else if (query.anchor() instanceof Anchor.Marker marker) {
            cursors.put(Place.of(query, marker.id()), new Cursor(page.start(), page.head(), query.search() == null));
        } else if (!(query.anchor() instanceof Anchor.Time)) {
            cursors.put(Place.of(query, null), new Cursor(0, page.head(), false));
        }
    }

    private @Nullable Cursor cursor(PageQuery query) {
        if (query.anchor() instanceof Anchor.After after) {
            return new Cursor(after.position(), after.position(), false);
        }
        if (query.anchor() instanceof Anchor.Time) {
            return null;
        }
        if (!(query.anchor() instanceof Anchor.Marker marker)) {
            Cursor known = cursors.getIfPresent(Place.of(query, null));
            return known == null ? new Cursor(0, 0, false) : known;
        }
        Place place = Place.of(query, marker.id());
        Cursor known = cursors.getIfPresent(place);
        LogEntry entry = recent.find(marker.id());
        // An expired id can be published again at another position, so a cursor must agree with the recent entry.
        if (entry == null || (known != null && known.start == entry.position())) {
            return known;
        }
        if (query.feed().tenant() != null
                && !entry.tenants().unpack().contains(query.feed().tenant())) {
            return null;
        }
        Cursor made = new Cursor(
                entry.position(),
                entry.position(),
                query.search() == null || Terms.matcher(query.search()).test(entry));
        cursors.put(place, made);
        return made;
    }

    private static @Nullable Page forward(
            PageQuery query, Format format, Cursor cursor, List<LogEntry> found, RecentEntries.Slice slice, long from) {
        List<LogEntry> shown = found.subList(0, Math.min(found.size(), query.limit()));
        EntryId older = null;
        long oldestUsed = shown.isEmpty() ? Long.MAX_VALUE : shown.get(0).position();
        if (query.anchor() instanceof Anchor.Marker marker) {
            if (cursor.start > slice.removedThrough() && (shown.isEmpty() || cursor.matches)) {
                oldestUsed = cursor.start;
                older = shown.isEmpty() ? null : marker.id();
            } else if (query.search() != null) {
                // Only the database can find the last match before the marker, and tell whether retention has removed
                // later entries of the feed.
                return null;
            }
        }
        long head = Math.max(from, slice.head());
        boolean full = shown.size() == query.limit();
        long newest = shown.isEmpty() ? 0 : shown.get(shown.size() - 1).position();
        return new Page(
                newestFirst(shown, format),
                older,
                full,
                cursor.start,
                full ? newest : head,
                newest,
                head,
                slice.removedThrough(),
                oldestUsed);
    }

    private static Page newest(
            PageQuery query, Format format, List<LogEntry> found, RecentEntries.Slice slice, long from) {
        int first = Math.max(0, found.size() - query.limit());
        long head = Math.max(from, slice.head());
        return new Page(
                newestFirst(found.subList(first, found.size()), format),
                first == 0 ? null : new EntryId(found.get(first - 1).at().id()),
                found.size() >= query.limit(),
                head,
                head,
                found.isEmpty() ? 0 : found.get(found.size() - 1).position(),
                head,
                slice.removedThrough(),
                found.isEmpty()
                        ? Long.MAX_VALUE
                        : found.get(Math.max(0, first - 1)).position());
    }

    private static List<StoredEntry> newestFirst(List<LogEntry> entries, Format format) {
        List<StoredEntry> stored = new ArrayList<>(entries.size());
        for (int i = entries.size() - 1; i >= 0; i--) {
            stored.add(entries.get(i).stored(format));
        }
        return stored;
    }

    private static long bytes(Page page) {
        long bytes = 0;
        for (StoredEntry entry : page.entries()) {
            bytes += entry.rendering().length();
        }
        return bytes;
    }
}
