package dev.feedgate.store;

import dev.feedgate.format.StoredEvent;
import dev.feedgate.revocation.Revocation;
import dev.feedgate.store.postgres.ConnectionPool;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.sqlclient.Row;
import io.vertx.sqlclient.Tuple;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Consumer;

/** The SQL behind the revocations in memory: the stored blocks, and the events that they are derived from. */
final class RevocationTable {
    static final int BLOCK = 4096;
    private static final int EVENTS_AT_ONCE = 1024;

    private static final String LIST = """
            SELECT number, latest, octet_length(revocations) FROM revocation_block
            WHERE number >= $1 AND number < $2 ORDER BY number""";

    private static final String EVENTS = """
            SELECT position, id, published, event FROM (
                SELECT *, sum(octet_length(event)) OVER (ORDER BY position ROWS UNBOUNDED PRECEDING) AS bytes FROM (
                    SELECT position, id, published, substring(json FROM position('%s'::bytea IN json)) AS event
                    FROM entry WHERE position > $1 AND position <= $2 ORDER BY position LIMIT %d) AS next
            ) AS sized WHERE bytes - octet_length(event) < %d ORDER BY position""".formatted(StoredEvent.OPENING, EVENTS_AT_ONCE, LogTail.MAX_BYTES);

    /** The last entry shows that the database still has the history that the block was derived from. */
    private static final String SAVE = """
            WITH expired AS (
                DELETE FROM revocation_block WHERE number < (SELECT removed_through / %d FROM log_head WHERE singleton))
            INSERT INTO revocation_block (number, latest, revocations)
            SELECT $1, $2, $3 WHERE EXISTS (SELECT FROM entry WHERE position = $4 AND id = $5)
            ON CONFLICT DO NOTHING""".formatted(BLOCK);

    /** @param latest the latest time in it */
    record Block(long number, long latest, int count) {
        long end() {
            return (number + 1) * BLOCK;
        }
    }

    /** @param json holds at least the event */
    record Event(EntryPosition at, Instant published, Buffer json) {}

    private final ConnectionPool pool;
    private final Duration timeout;

    RevocationTable(ConnectionPool pool, Duration timeout) {
        this.pool = pool;
        this.timeout = timeout;
    }

    /** The stored blocks that end between two positions, oldest first. */
    Future<List<Block>> blocks(long after, long through) {
        return pool.run(LIST, Tuple.of(after / BLOCK, through / BLOCK), timeout)
                .map(rows -> rows.stream()
                        .map(row -> new Block(row.getLong(0), row.getLong(1), row.getInteger(2) / Revocation.BYTES))
                        .toList());
    }

    /** Gives nothing for a block that has expired since it was listed. */
    Future<Void> read(Block block, Consumer<Revocation> each) {
        return pool.run("SELECT revocations FROM revocation_block WHERE number = $1", Tuple.of(block.number()), timeout)
                .map(rows -> {
                    for (Row row : rows) {
                        for (ByteBuffer bytes = ByteBuffer.wrap(row.getBuffer(0).getBytes()); bytes.hasRemaining(); ) {
                            each.accept(Revocation.read(bytes));
                        }
                    }
                    return rows;
                })
                .mapEmpty();
    }

    /** The first few events between two positions. */
    Future<List<Event>> events(long after, long through) {
        return pool.run(EVENTS, Tuple.of(after, through), timeout)
                .map(rows -> rows.stream()
                        .map(row -> new Event(
                                new EntryPosition(row.getLong(0), row.getUUID(1)),
                                row.getOffsetDateTime(2).toInstant(),
                                row.getBuffer(3)))
                        .toList());
    }

    /** A failure only leaves the block to the next pod that starts. */
    void save(EntryPosition last, List<Revocation> revocations) {
        ByteBuffer bytes = ByteBuffer.allocate(revocations.size() * Revocation.BYTES);
        revocations.forEach(each -> each.write(bytes));
        long latest = revocations.stream().mapToLong(Revocation::time).max().orElse(0);
        pool.run(
                SAVE,
                Tuple.of(last.position() / BLOCK - 1, latest, Buffer.buffer(bytes.array()), last.position(), last.id()),
                timeout);
    }
}
