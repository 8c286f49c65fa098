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
 * Reads pages from the {@link RecentEntries}, where those hold all that a page depends on. It gives the same page as
 * the {@link Pager}, or none. Any thread may use it.
 *
 * <p>A quiet feed's marker is older than the recent entries. So each page that has been read, here or by a query,
 * leaves a cursor for the read that will follow it: where its marker is, and how far nothing matches after that.
 */
public final class RecentPager {
    /** A reader that is further behind than this is left to the database, which has indexes. */
    private static final int MAX_SCANNED = 2000;

    private static final int CURSOR_BYTES = 250;

    /** @param marker null for the start of the feed */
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

        /** Whether the marker is known to match the search, and so to be what a page's {@code next} link names. */
        final boolean matches;

        /** Nothing after the start and up to here matches. Whichever thread wrote it last, it is true. */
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
     * Null if the database has to be asked.
     *
     * @param changed a position that the page has to reach: this pod's own writes can be ahead of the recent entries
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
        RecentEntries.Slice slice =
                recent.between(query.feed(), from, through, head && query.search() == null ? query.limit() + 1 : MAX_SCANNED);
        if (changed > Math.max(from, slice.head())) {
            return null;
        }
        List<LogEntry> found = query.search() == null
                ? slice.entries()
                : slice.entries().stream().filter(Terms.matcher(query.search())).toList();
        // A marker holds only if the feed has lost nothing after it. With no marker, what is lost is simply gone.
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

    /** Learns from a page of this history. */
    public void remember(PageQuery query, Page page) {
        if (!query.looksAhead() || query.anchor() instanceof Anchor.After) {
            return;
        }
        if (query.forward() && page.full() && page.reached() < recent.completeAfter(query.feed())) {
            // The next read needs the database too. Readers who catch up would push out the cursors that are of use.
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
        // An id that has expired can be published again, at another position.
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
                // Only the database knows the match before the marker, and whether the feed has lost what does not
                // match.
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
