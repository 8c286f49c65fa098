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
 * The one statement that reads a page, its marker and its neighbour in one snapshot. Its text depends only on the
 * query's shape; every value is a parameter.
 *
 * <p>One row describes the log's head, and it alone has the last three columns. Any other row without a rendering lies
 * just outside the page.
 */
final class PageSql {
    static final int POSITION = 0;
    static final int ID = 1;
    static final int PUBLISHED = 2;
    static final int RENDERING = 3;
    static final int REMOVED_THROUGH = 4;
    static final int START = 5;
    static final int CONFIRMED = 6;

    /** A page stops early once it has reached this, which only entries of unusual size can make it do. */
    static final int MAX_PAGE_BYTES = 16 << 20;

    private final PageQuery query;
    private final Tuple arguments = Tuple.tuple();
    private final @Nullable String tenant;
    private final String text;

    /** @param maxBytes the size at which the page stops, once it has an entry */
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
        // Going backward, the neighbour is simply the next row.
        String found = query.forward()
                ? walk(columns, ">", order, limit, search)
                : walk(columns, "<=", order, limit + " + 1", search);
        String page = """
                SELECT position, id, published,
                       CASE WHEN row_number() OVER run <= %s
                             AND sum(octet_length(rendering)) OVER run - octet_length(rendering) < %d THEN rendering END
                FROM (%s) AS found
                WINDOW run AS (ORDER BY position %s ROWS UNBOUNDED PRECEDING)""".formatted(limit, maxBytes, found, order);
        String head = "SELECT position, id, NULL::timestamptz, NULL::bytea, removed_through, (TABLE start), "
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

    /** Going forward from a marker with no search, the neighbour is the marker; before the oldest page there is none. */
    private boolean needsNeighbour() {
        return query.forward()
                && (query.anchor() instanceof Anchor.Time
                        || (query.anchor() instanceof Anchor.Marker && query.search() != null));
    }

    /** Forward pages hold what is after this position, backward pages what is up to it. Null: no such marker. */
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
        // Starting at removed_through skips the index entries of removed rows.
        return "(SELECT " + (query.forward() ? "removed_through" : "position") + " FROM log_head WHERE singleton)";
    }

    /** The first entries on one side of the start. */
    private String walk(String columns, String side, String order, String limit, @Nullable String search) {
        String range = "position " + side + " (TABLE start)";
        if (search == null) {
            return inFeed(columns, range, order, limit);
        }
        // Matches that are common are found soonest by walking the feed, and rare ones through the index, which has no
        // order. So walk a window first, and ask the index for the rest only if the window did not fill the page.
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

    /** The size at which walking and sorting the index's matches cost the same in a log of a million entries. */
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
        // The inner LIMIT leaves the planner no join but one look-up for each row.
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
