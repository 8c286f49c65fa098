package dev.feedgate.bench;

import dev.feedgate.support.Client;
import io.vertx.core.Future;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;

/** Publishes entries at a fixed rate, for the tenants in turn. */
final class Publisher implements AutoCloseable {
    /** How many of the latest entries' times are kept. */
    private static final int REMEMBERED = 1 << 18;

    /** Sends one request, which holds the entries from this number on. */
    interface Sender {
        Future<?> send(LoadClient client, long firstNumber);
    }

    private final Sender sender;
    private final int batch;
    private final OpenLoop loop;
    private final LongConsumer onStored;
    private final AtomicLongArray sentAt = new AtomicLongArray(REMEMBERED);
    private final long first;
    private final AtomicLong next;

    /** @param onStored is given the number of each entry that has got its 201 */
    Publisher(Rig rig, GatewayPod pod, int batch, LongConsumer onStored) {
        this(
                rig,
                pod,
                batch,
                onStored,
                (client, from) -> client.publish(rig.entries.body(from, batch), batch == 1 ? 201 : 200));
    }

    /** Publishes single entries to a server that is not the gateway. */
    Publisher(Rig rig, Client server, Sender sender) {
        this(rig, server, 1, number -> {}, sender);
    }

    private Publisher(Rig rig, Client server, int batch, LongConsumer onStored, Sender sender) {
        this.batch = batch;
        this.sender = sender;
        this.loop = new OpenLoop(rig.options, server);
        this.onStored = onStored;
        this.first = rig.reserveNumbers(1);
        this.next = new AtomicLong(first);
    }

    void start(int entriesPerSecond) {
        loop.start(entriesPerSecond / batch, (client, now) -> {
            long from = next.getAndAdd(batch);
            LongStream.range(from, from + batch).forEach(number -> sentAt.set((int) (number % REMEMBERED), now));
            return sender.send(client, from).map(stored -> {
                LongStream.range(from, from + batch).forEach(onStored);
                return stored;
            });
        });
    }

    long sentAt(long number) {
        return sentAt.get((int) (number % REMEMBERED));
    }

    Latencies latencies() {
        return loop.latencies;
    }

    /** Stops, and returns the numbers of what was published, all of which has been acknowledged. */
    LongStream finish() {
        loop.finish();
        return LongStream.range(first, next.get());
    }

    @Override
    public void close() {
        loop.close();
    }
}
