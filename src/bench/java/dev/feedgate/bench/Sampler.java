package dev.feedgate.bench;

import dev.feedgate.support.Answer;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Checks a few answers from the side while wrk is at work, against plain queries that share nothing with the store's. */
final class Sampler {
    private static final Duration EVERY = Duration.ofMillis(500);

    interface Sample {
        void check(Connection session) throws SQLException;
    }

    private Sampler() {}

    static Wrk.Run during(Database database, Sample sample, Supplier<Wrk.Run> load) {
        try (Connection session = database.connect()) {
            CompletableFuture<Wrk.Run> run = CompletableFuture.supplyAsync(load, task -> new Thread(task).start());
            try {
                do {
                    Processes.pause(EVERY);
                    sample.check(session);
                } while (!run.isDone());
            } finally {
                run.handle((done, failure) -> done).join();
            }
            return run.join();
        } catch (SQLException e) {
            throw new IllegalStateException(e.getMessage(), e);
        }
    }

    /** The ids that follow a marker, newest first. */
    static List<String> pageAfter(Connection session, @Nullable String tenant, String marker, int limit)
            throws SQLException {
        String after = "position > (SELECT position FROM entry WHERE id = ?::uuid) ORDER BY position LIMIT ?";
        return tenant == null
                ? ids(session, "SELECT position FROM entry WHERE " + after, marker, limit)
                : ids(
                        session,
                        "SELECT position FROM tenant_entry WHERE tenant = ? AND " + after,
                        tenant,
                        marker,
                        limit);
    }

    /** The ids of a tenant's entries up to and with a marker, newest first. */
    static List<String> pageThrough(Connection session, String tenant, String marker, int limit) throws SQLException {
        return ids(
                session,
                "SELECT position FROM tenant_entry WHERE tenant = ?"
                        + " AND position <= (SELECT position FROM entry WHERE id = ?::uuid) ORDER BY position DESC LIMIT ?",
                tenant,
                marker,
                limit);
    }

    static int wireBytes(Answer answer) {
        return "HTTP/1.1 200 OK\r\n\r\n".length()
                + answer.response().body().length
                + answer.response().headers().map().entrySet().stream()
                        .mapToInt(header ->
                                (header.getKey() + ": " + header.getValue().get(0) + "\r\n").length())
                        .sum();
    }

    /** wrk does not read its answers, but their mean size shows whether it asked for what was meant. */
    static void requireSize(Wrk.Run run, int connections, double typicalBytes) {
        // Answers that were under way at the end count in the bytes only.
        double most = 1.2 * typicalBytes * (run.requests() + connections) / run.requests();
        Check.that(
                run.bytesPerAnswer() > 0.9 * typicalBytes && run.bytesPerAnswer() < most,
                "wrk's answers had %.0f bytes on average, where %.0f were expected",
                run.bytesPerAnswer(),
                typicalBytes);
    }

    private static List<String> ids(Connection session, String positions, Object... arguments) throws SQLException {
        return Database.column(
                session,
                "SELECT id FROM entry WHERE position = ANY (ARRAY(" + positions + ")) ORDER BY position DESC",
                arguments);
    }
}
