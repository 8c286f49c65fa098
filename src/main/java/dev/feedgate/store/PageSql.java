package dev.feedgate.store;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.feedgate.feed.Anchor;
import dev.feedgate.feed.PageQuery;
import dev.feedgate.format.Format;
import io.vertx.sqlclient.Tuple;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import org.jspecify.annotations.Nullable;

/**
 * Builds the statement that reads a page. A single statement sees a single snapshot, so the page, its marker and the
 * log's head always agree. The SQL text depends only on the query's shape, and every value is a parameter.
 *
 * <p>The result has three kinds of row. The row for the log's head is the only one that fills the last three columns.
 * Rows with a rendering are the page's entries. The remaining rows are entries just outside the page, among them the
 * page's older neighbour, which its {@code next} link names.
 */
final class PageSql {
    static final int POSITION = 0;
    static final int ID = 1;
    static final int PUBLISHED = 2;
    static final int RENDERING = 3;
    static final int REMOVED_THROUGH = 4;
    static final int START = 5;
    static final int CONFIRMED = 6;

    /** A page ends early once it has reached this size, which happens only with unusually large entries. */
    static final int MAX_PAGE_BYTES = 16 << 20;

    private final PageQuery query;
    private final Tuple arguments = Tuple.tuple();
    private final @Nullable String tenant;
    private final String text;

    /** @param maxBytes the size at which the page ends early; the first entry is always included */
    PageSql(PageQuery query, Format format, int maxBytes) {
        this.query = query;
        this.tenant = query.feed().tenant() == null ? null : bind(query.feed().tenant(), "text");
        String start = start();
        String limit = bind(query.limit(), "integer");
        String search = query.search() == null
                ? null
                : "(SELECT " + bind(Terms.query(query.search(), query.feed()), "text") + "::tsquery)";
        String columns = "position, id, published, " + (format == Format.XML ? "xml" : "json") + " AS rendering";
        String order = query.forward() ? "ASC" : "DESC";
        // A backward page reads one extra row, which is its older neighbour.
        String found = query.forward()
                ? walk(columns, ">", order, limit, search)
                : walk(columns, "<=", order, limit + " + 1", search);
        String page = """
                SELECT position, id, published,
                       CASE WHEN row_number() OVER run <= %s
                             AND sum(octet_length(rendering)) OVER run - octet_length(rendering) < %d THEN rendering END
                FROM (%s) AS found
                WINDOW run AS (ORDER BY position %s ROWS UNBOUNDED PRECEDING)""".formatted(limit, maxBytes, found, order);
        String head = "SELECT position, id, published, NULL::bytea, removed_through, (TABLE start), "
                + ServerRun.IS_CONFIRMED + " FROM log_head WHERE singleton";
        String neighbour = !needsNeighbour()
                ? ""
                : " UNION ALL SELECT position, id, NULL, NULL, NULL, NULL, NULL FROM (%s) AS older WHERE EXISTS (TABLE page)"
                        .formatted(walk("position, id", "<=", "DESC", "1", search));
        this.text =
                "WITH start AS MATERIALIZED (SELECT %s), page AS (%s) %s UNION ALL SELECT *, NULL, NULL, NULL FROM page%s"
                        .formatted(start, page, head, neighbour);
    }

    String text() {
        return text;
    }

    Tuple arguments() {
        return arguments;
    }

    /**
     * Whether the older neighbour needs its own subquery. It does not if the marker itself is the neighbour, as it is
     * without a search, or if the page is the oldest.
     */
    private boolean needsNeighbour() {
        return query.forward()
                && (query.anchor() instanceof Anchor.Time
                        || (query.anchor() instanceof Anchor.Marker && query.search() != null));
    }

    /**
     * Returns SQL for the position that the page is counted from. A forward page holds entries after that position, and
     * a backward page entries up to it. The SQL yields NULL if the marker is not in the feed.
     */
    private String start() {
        if (query.anchor() instanceof Anchor.Marker marker) {
            String shown = tenant == null ? "" : " AND " + tenant + " = ANY (tenants)";
            String id = bind(marker.id().uuid(), "uuid");
            String stored = "(SELECT position FROM entry WHERE id = " + id + shown + ")";
            return !query.forward()
                    ? stored
                    : "coalesce(%s, (SELECT position FROM last_expired WHERE tenant = %s AND id = %s))"
                            .formatted(stored, requireNonNullElse(tenant, "''"), id);
        }
        if (query.anchor() instanceof Anchor.Time time) {
            // Entries are stamped in whole milliseconds, so "before t" is "up to the millisecond before t".
            Instant through =
                    (query.forward() ? time.time().minusNanos(1) : time.time()).truncatedTo(ChronoUnit.MILLIS);
            return "coalesce((SELECT position FROM entry WHERE published <= "
                    + bind(
                            (through.isBefore(Instant.EPOCH) ? Instant.EPOCH : through).atOffset(ZoneOffset.UTC),
                            "timestamptz")
                    + " ORDER BY published DESC, position DESC LIMIT 1), 0)";
        }
        if (query.anchor() instanceof Anchor.After after) {
            return bind(after.position(), "bigint");
        }
        // Starting at removed_through rather than 0 skips the dead index entries of rows that retention has removed.
        return "(SELECT " + (query.forward() ? "removed_through" : "position") + " FROM log_head WHERE singleton)";
    }

    /** Returns SQL for the matching entries that are nearest to the start, on one side of it. */
    private String walk(String columns, String side, String order, String limit, @Nullable String search) {
        String range = "position " + side + " (TABLE start)";
        if (search == null) {
            return inFeed(columns, range, order, limit);
        }
        // Common matches are found fastest by walking the feed, and rare matches through the search index, which has no
        // order. So the statement walks a window first, and asks the index only if the window did not fill the page.
        String window = bind(window(), "integer");
        return """
                SELECT %1$s FROM (
                    WITH near AS MATERIALIZED (%2$s),
                         far AS MATERIALIZED (SELECT position FROM entry WHERE terms @@ %3$s)
                    (SELECT position AS at FROM near WHERE matches)
                    UNION ALL
                    (SELECT position FROM far
                     WHERE (SELECT count(*) FROM near) = %4$s AND position %5$s
                     ORDER BY position %6$s LIMIT %7$s)
                    LIMIT %7$s
                ) AS matching, LATERAL (SELECT * FROM entry WHERE position = at LIMIT 1) AS entry""".formatted(
                columns,
                inFeed("position, terms @@ " + search + " AS matches", range, order, window),
                search,
                window,
                order.equals("ASC") ? "> (SELECT max(position) FROM near)" : "< (SELECT min(position) FROM near)",
                order,
                limit);
    }

    /**
     * Returns how many entries a search walks before it asks the index. At this size, walking costs as much as sorting
     * the index's matches in a log of a million entries. A search for resources has few matches, so it hardly walks at
     * all.
     */
    private int window() {
        return Terms.namesResources(requireNonNull(query.search()).root())
                ? query.limit() + 1
                : (int) (1000 * Math.sqrt(query.limit()));
    }

    private String inFeed(String columns, String range, String order, String limit) {
        if (tenant == null) {
            return "SELECT %s FROM entry WHERE %s ORDER BY position %s LIMIT %s"
                    .formatted(columns, range, order, limit);
        }
        // The inner LIMIT stops the planner from making a join of this, so it looks up each row by its position.
        return """
                SELECT %s
                FROM (SELECT position FROM tenant_entry WHERE tenant = %s AND %s ORDER BY position %s LIMIT %s) AS shown,
                     LATERAL (SELECT id, published, terms, xml, json FROM entry WHERE position = shown.position LIMIT 1) AS entry""".formatted(columns, tenant, range, order, limit);
    }

    private String bind(Object value, String type) {
        arguments.addValue(value);
        return "$" + arguments.size() + "::" + type;
    }
}
