package dev.feedgate.store;

import dev.feedgate.feed.Categories;
import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.Feed;
import dev.feedgate.feed.Search;
import dev.feedgate.store.postgres.ConnectionPool;
import io.vertx.core.Future;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.Tuple;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Tells which users are suspended, meaning that their newest SUSPEND or UNSUSPEND entry is a SUSPEND.
 *
 * <p>The log decides for as long as it holds such an entry for the user. After retention has removed the entry, the
 * table {@code suspended_user} decides. That table is only ever copied from the log, so no crash can make the two
 * disagree for good.
 */
public final class SuspendedUsers {
    /**
     * Gives each user's state in the log, or null if the log has no entry about that state. The FILTER clauses make the
     * planner use the search index and not walk the whole log.
     */
    private static final String IN_LOG = """
            WITH logged AS MATERIALIZED (
                SELECT id, (SELECT max(position) FILTER (WHERE terms IS NOT NULL)
                                   = coalesce(max(position) FILTER (WHERE terms @@ $3::text::tsquery), 0)
                            FROM entry WHERE terms @@ search::tsquery) AS suspended
                FROM unnest($1::text[], $2::text[]) AS asked (id, search))
            """;

    private static final String FIND = IN_LOG + """
            SELECT ARRAY(SELECT id FROM logged
                         WHERE coalesce(suspended, (SELECT true FROM suspended_user AS kept WHERE kept.id = logged.id))),
                   ARRAY(SELECT id FROM entry WHERE id = ANY ($4::uuid[]))""";

    private static final String REMEMBER = IN_LOG + """
            , added AS (INSERT INTO suspended_user SELECT id FROM logged WHERE suspended ON CONFLICT DO NOTHING)
            DELETE FROM suspended_user WHERE id = ANY (ARRAY(SELECT id FROM logged WHERE NOT suspended))""";

    private static final Search.Node SUSPEND = type("suspend");
    private static final Search.Node ANY_STATE = new Search.Or(List.of(SUSPEND, type("unsuspend"), type("delete")));

    /**
     * The users that are suspended, and which of the given entries are stored. Both come from one snapshot, so the
     * stored entries are exactly those that {@code suspended} already reflects.
     */
    public record Found(Set<String> suspended, Set<EntryId> stored) {}

    private final ConnectionPool pool;

    SuspendedUsers(ConnectionPool pool) {
        this.pool = pool;
    }

    public Future<Found> find(Collection<String> users, List<EntryId> entries) {
        UUID[] ids = entries.stream().map(EntryId::uuid).toArray(UUID[]::new);
        return pool.run(FIND, arguments(users).addValue(ids)).map(rows -> {
            Row row = rows.iterator().next();
            return new Found(
                    Set.of(row.getArrayOfStrings(0)),
                    Stream.of(row.getArrayOfUUIDs(1)).map(EntryId::new).collect(Collectors.toUnmodifiableSet()));
        });
    }

    /** Copies the state of these users from the log to the table. A deleted user is removed from the table. */
    public Future<Void> remember(Collection<String> users) {
        return pool.run(REMEMBER, arguments(users)).mapEmpty();
    }

    private static Tuple arguments(Collection<String> users) {
        String[] searches = users.stream()
                .map(user -> new Search.Term(Categories.key(Categories.RESOURCE + user)))
                .map(user -> query(new Search.And(List.of(user, ANY_STATE))))
                .toArray(String[]::new);
        return Tuple.tuple()
                .addValue(users.toArray(String[]::new))
                .addValue(searches)
                .addValue(query(SUSPEND));
    }

    private static String query(Search.Node node) {
        return Terms.query(new Search("", node), Feed.WHOLE);
    }

    private static Search.Node type(String eventType) {
        String kind = "type:cloudidentity.user.user." + eventType;
        return new Search.Or(List.of(new Search.Term(kind), new Search.Term(kind + ".hybrid")));
    }
}
