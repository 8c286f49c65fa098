package dev.feedgate.store;

import static java.util.Objects.requireNonNull;

import dev.feedgate.config.DatabaseSettings;
import dev.feedgate.feed.PageQuery;
import dev.feedgate.format.Format;
import dev.feedgate.store.postgres.Connector;
import io.vertx.core.Vertx;
import io.vertx.pgclient.SslMode;
import io.vertx.sqlclient.SqlConnection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/**
 * What the store sends to PostgreSQL for a page, taken from the store itself so that a baseline cannot drift from it.
 *
 * @param renderingColumn the column, from 0, that is not null in the rows that the page shows
 */
public record PageStatement(String text, List<Object> arguments, int renderingColumn) {
    public static PageStatement of(PageQuery query, Format format) {
        PageSql sql = new PageSql(query, format, PageSql.MAX_PAGE_BYTES);
        List<Object> arguments = IntStream.range(0, sql.arguments().size())
                .mapToObj(sql.arguments()::getValue)
                .toList();
        return new PageStatement(sql.text(), arguments, PageSql.RENDERING);
    }

    /** Opens a session as a pod does, and asks the server what was set. */
    public static Map<String, String> sessionSettings(DatabaseSettings settings) {
        Vertx vertx = Vertx.vertx();
        try {
            Connector connector = new Connector(vertx, requireNonNull(settings.url()), settings);
            SqlConnection connection =
                    connector.newPool(SslMode.DISABLE).getConnection().await();
            connector.prepareSession(connection, settings.timeout()).await();
            Map<String, String> set = new TreeMap<>();
            connection
                    .query("SELECT name, setting FROM pg_settings WHERE source = 'session'")
                    .execute()
                    .await()
                    .forEach(row -> set.put(row.getString(0), row.getString(1)));
            return set;
        } finally {
            vertx.close().await();
        }
    }
}
