package dev.feedgate.faults;

import static org.awaitility.Awaitility.await;

import dev.feedgate.support.TestDatabase;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;

/** Holds the log's lock until it is closed, so that writes stay in flight. */
final class HeldLog implements AutoCloseable {
    private final TestDatabase database;
    private final Connection connection;

    HeldLog(TestDatabase database) throws SQLException {
        this(database, "SELECT FROM log_head FOR UPDATE");
    }

    HeldLog(TestDatabase database, String lock) throws SQLException {
        this.database = database;
        connection = database.connect();
        connection.setAutoCommit(false);
        try (Statement statement = connection.createStatement()) {
            statement.execute(lock);
        }
    }

    void awaitWriter() {
        await().until(() -> database.value(
                        "SELECT pid FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'")
                != null);
    }

    @Override
    public void close() throws SQLException {
        connection.close();
    }
}
