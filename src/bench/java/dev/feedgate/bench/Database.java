package dev.feedgate.bench;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/** One database of the benchmark's server. Each call opens a session, so none is for use during a measurement. */
record Database(String host, int port, String user, String password, String name) {
    String url() {
        return "postgresql://%s:%s@%s:%d/%s".formatted(user, password, host, port, name);
    }

    Connection connect() throws SQLException {
        return DriverManager.getConnection("jdbc:postgresql://" + host + ":" + port + "/" + name, user, password);
    }

    void execute(String sql) {
        column(sql);
    }

    long number(String sql, Object... arguments) {
        return Long.parseLong(column(sql, arguments).get(0));
    }

    List<String> column(String sql, Object... arguments) {
        try (Connection session = connect()) {
            return column(session, sql, arguments);
        } catch (SQLException e) {
            throw new IllegalStateException(e.getMessage(), e);
        }
    }

    /** The first value of each row. */
    static List<String> column(Connection session, String sql, Object... arguments) throws SQLException {
        try (PreparedStatement statement = session.prepareStatement(sql)) {
            for (int i = 0; i < arguments.length; i++) {
                statement.setObject(i + 1, arguments[i]);
            }
            List<String> values = new ArrayList<>();
            if (statement.execute()) {
                try (ResultSet rows = statement.getResultSet()) {
                    while (rows.next()) {
                        values.add(rows.getString(1));
                    }
                }
            }
            return values;
        }
    }

    /** For each tenant that has entries, the id of the newest. */
    Map<String, String> newestByTenant(Entries entries) {
        return column("""
                        SELECT name || ' ' || (SELECT id FROM entry WHERE position = newest)
                        FROM unnest(?::text[]) AS name,
                             LATERAL (SELECT max(position) AS newest FROM tenant_entry WHERE tenant = name) AS shown
                        WHERE newest IS NOT NULL""", (Object) entries.tenantNames().toArray(String[]::new)).stream()
                .map(line -> line.split(" ", 2))
                .collect(Collectors.toMap(pair -> pair[0], pair -> pair[1]));
    }
}
