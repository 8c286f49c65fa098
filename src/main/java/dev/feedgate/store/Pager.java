package dev.feedgate.store;

import static java.util.Objects.requireNonNull;

import dev.feedgate.feed.Anchor;
import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.PageQuery;
import dev.feedgate.feed.Refusal;
import dev.feedgate.format.Format;
import dev.feedgate.format.StoredEntry;
import dev.feedgate.store.postgres.ConnectionPool;
import io.vertx.core.Future;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.RowSet;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Reads pages from the database, with the statement that {@link PageSql} builds. */
final class Pager {
    private static final int SMALL_LIMIT = 100;
    private static final int SMALL_BYTES = 512 << 10;

    private final ConnectionPools pools;
    private final Follower follower;

    Pager(ConnectionPools pools, Follower follower) {
        this.pools = pools;
        this.follower = follower;
    }

    /**
     * Reads a page. Most reads find few entries whatever their limit, so a read without a search is first tried as a
     * small page on the pipelined pool. Only a page that proves larger is read again, on the pool for scans.
     */
    Future<Page> read(PageQuery query, Format format) {
        if (query.search() != null) {
            return read(query, format, pools.scans, PageSql.MAX_PAGE_BYTES);
        }
        int limit = query.limit() <= SMALL_LIMIT ? query.limit() : PageQuery.DEFAULT_LIMIT;
        PageQuery small = new PageQuery(query.feed(), query.anchor(), query.forward(), limit, null);
        return read(small, format, pools.pages, SMALL_BYTES)
                .compose(page -> page.full() && page.entries().size() < query.limit()
                        ? read(query, format, pools.scans, PageSql.MAX_PAGE_BYTES)
                        : Future.succeededFuture(page));
    }

    private Future<Page> read(PageQuery query, Format format, ConnectionPool pool, int maxBytes) {
        PageSql sql = new PageSql(query, format, maxBytes);
        return pool.run(sql.text(), sql.arguments()).map(rows -> page(query, rows));
    }

    private Page page(PageQuery query, RowSet<Row> rows) {
        Row head = null;
        List<Row> shown = new ArrayList<>(rows.size());
        List<Row> outside = new ArrayList<>();
        for (Row row : rows) {
            if (row.getBuffer(PageSql.RENDERING) != null) {
                shown.add(row);
            } else if (row.getLong(PageSql.REMOVED_THROUGH) != null) {
                head = row;
            } else {
                outside.add(row);
            }
        }
        if (!requireNonNull(head).getBoolean(PageSql.CONFIRMED)) {
            throw LogView.unavailable();
        }
        follower.saw(new EntryPosition(position(head), id(head).uuid(), published(head)));
        long removedThrough = head.getLong(PageSql.REMOVED_THROUGH);
        Long start = head.getLong(PageSql.START);
        if (start == null) {
            throw new Refusal(
                    404,
                    "the marker is not in this feed: it never was, or it has expired and entries after it may have too."
                            + " Drop what you cached, and go on from marker=last");
        }
        shown.sort(Comparator.comparingLong(Pager::position).reversed());

        long oldestShown = shown.isEmpty() ? Long.MAX_VALUE : position(shown.get(shown.size() - 1));
        Optional<Row> neighbour = outside.stream()
                .filter(row -> position(row) < oldestShown)
                .max(Comparator.comparingLong(Pager::position));
        EntryId older = neighbour.map(Pager::id).orElse(null);
        long oldestUsed = neighbour.map(Pager::position).orElse(oldestShown);
        if (query.anchor() instanceof Anchor.Marker marker && start > removedThrough) {
            oldestUsed = Math.min(oldestUsed, start);
            if (query.forward() && query.search() == null && !shown.isEmpty()) {
                older = marker.id();
            }
        } else if (query.anchor() instanceof Anchor.Marker && query.search() != null) {
            // An expired marker stays valid until retention removes the feed's next entry. A search may not show that
            // entry, so this page must count as outdated as soon as retention removes anything.
            oldestUsed = removedThrough + 1;
        }
        boolean cutShort = outside.stream().anyMatch(row -> !query.forward() || position(row) > oldestShown);
        boolean full = shown.size() == query.limit() || cutShort;
        long newestShown = shown.isEmpty() ? 0 : position(shown.get(0));
        long reached = query.forward() && full ? newestShown : position(head);
        return new Page(
                shown.stream().map(Pager::entry).toList(),
                older,
                full,
                start,
                reached,
                newestShown,
                position(head),
                removedThrough,
                oldestUsed);
    }

    private static StoredEntry entry(Row row) {
        return new StoredEntry(id(row), published(row), row.getBuffer(PageSql.RENDERING));
    }

    private static long position(Row row) {
        return row.getLong(PageSql.POSITION);
    }

    private static Instant published(Row row) {
        return row.getOffsetDateTime(PageSql.PUBLISHED).toInstant();
    }

    private static EntryId id(Row row) {
        return new EntryId(row.getUUID(PageSql.ID));
    }
}
