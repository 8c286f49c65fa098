package dev.feedgate.store;

import dev.feedgate.format.PreparedEntry;
import dev.feedgate.format.StoredEvent;
import dev.feedgate.store.postgres.ConnectionPool;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.sqlclient.Tuple;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;

/**
 * Finds out whether an id that was already stored is a retry of the same event, or is being reused for a different
 * event.
 */
final class Duplicates {
    /** Entries can be large, so they are fetched a few at a time. */
    private static final int AT_ONCE = 50;

    private static final String SQL = "SELECT id, json FROM entry WHERE id = ANY ($1)";

    private final ConnectionPool pool;

    Duplicates(ConnectionPool pool) {
        this.pool = pool;
    }

    /** Returns a copy of the receipt that marks each duplicate whose event differs from the stored event. */
    Future<Receipt> compare(List<PreparedEntry> sent, Receipt receipt) {
        List<Integer> duplicates = IntStream.range(0, sent.size())
                .filter(i -> !receipt.stored().get(i))
                .boxed()
                .toList();
        if (duplicates.isEmpty()) {
            return Future.succeededFuture(receipt);
        }
        Set<Integer> differing = new HashSet<>();
        Future<?> compared = Future.succeededFuture();
        for (int from = 0; from < duplicates.size(); from += AT_ONCE) {
            List<Integer> some = duplicates.subList(from, Math.min(from + AT_ONCE, duplicates.size()));
            compared = compared.compose(before -> differing(sent, some)).map(differing::addAll);
        }
        return compared.map(all -> new Receipt(receipt.stored(), Set.copyOf(differing), receipt.published()));
    }

    private Future<List<Integer>> differing(List<PreparedEntry> sent, List<Integer> indexes) {
        UUID[] ids = indexes.stream().map(i -> sent.get(i).id().uuid()).toArray(UUID[]::new);
        return pool.run(SQL, Tuple.tuple().addArrayOfUUID(ids)).map(rows -> {
            Map<UUID, Buffer> stored = new HashMap<>();
            rows.forEach(row -> stored.put(row.getUUID(0), row.getBuffer(1)));
            return indexes.stream()
                    .filter(i -> {
                        // Retention may have removed the stored entry since the write.
                        Buffer json = stored.get(sent.get(i).id().uuid());
                        return json != null
                                && !StoredEvent.same(json, sent.get(i).json());
                    })
                    .toList();
        });
    }
}
