package dev.feedgate.campaign;

import dev.feedgate.support.TestDatabase;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;

/**
 * What the database holds, read without a pod.
 *
 * @param order the entries' numbers, oldest first
 * @param sessions the resource of each entry that the campaign did not publish itself
 */
@SuppressWarnings("ArrayRecordComponent")
record StoredLog(int[] order, List<String> sessions) {
    private static final String FOREIGN =
            "id NOT BETWEEN '%s' AND '%s'".formatted(Entries.id(0), Entries.id(Integer.MAX_VALUE));

    static long countForeign(TestDatabase database) {
        return Long.parseLong(database.value("SELECT count(*) FROM entry WHERE " + FOREIGN));
    }

    static StoredLog read(TestDatabase database, Entries entries) throws SQLException {
        IntStream.Builder order = IntStream.builder();
        List<String> sessions = new ArrayList<>();
        try (Connection connection = database.connect();
                Statement sql = connection.createStatement()) {
            connection.setAutoCommit(false);
            sql.setFetchSize(10_000);
            try (ResultSet rows = sql.executeQuery("SELECT id, CASE WHEN " + FOREIGN
                    + " THEN substring(encode(json, 'escape') FROM '\"resourceId\":\"([^\"]*)') END"
                    + " FROM entry ORDER BY position")) {
                while (rows.next()) {
                    int number = entries.number(rows.getObject(1, UUID.class));
                    order.add(number);
                    if (number < 0) {
                        sessions.add(rows.getString(2));
                    }
                }
            }
        }
        return new StoredLog(order.build().toArray(), sessions);
    }
}
