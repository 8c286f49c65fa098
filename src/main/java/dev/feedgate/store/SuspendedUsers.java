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
 * Tells whose newest SUSPEND or UNSUSPEND is a SUSPEND. The log decides while it holds either. A table that is only
 * ever copied from the log decides after that, so no crash can make the two disagree for good.
 */
public final class SuspendedUsers {
    /** Null where the log holds neither. FILTER keeps the planner on the search index, and off a walk of the log. */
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

    /** From one snapshot: the users that are suspended, and the entries that are stored and so already count. */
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

    /** Keeps what the log now says of these users. A deleted one is forgotten. */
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
