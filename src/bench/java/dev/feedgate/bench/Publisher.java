package dev.feedgate.bench;

import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.LongConsumer;
import java.util.stream.LongStream;

/** Publishes single entries at a fixed rate, for the tenants in turn. */
final class Publisher implements AutoCloseable {
    /** How many of the latest entries' times are kept. */
    private static final int REMEMBERED = 1 << 18;

    private final Entries entries;
    private final OpenLoop loop;
    private final LongConsumer onStored;
    private final AtomicLongArray sentAt = new AtomicLongArray(REMEMBERED);
    private final long first;
    private final AtomicLong next;

    /** @param onStored is given the number of each entry that has got its 201 */
    Publisher(Rig rig, GatewayPod pod, LongConsumer onStored) {
        this.entries = rig.entries;
        this.loop = new OpenLoop(rig.options, pod);
        this.onStored = onStored;
        this.first = rig.reserveNumbers(1);
        this.next = new AtomicLong(first);
    }

    void start(int perSecond) {
        loop.start(perSecond, (client, now) -> {
            long number = next.getAndIncrement();
            sentAt.set((int) (number % REMEMBERED), now);
            return client.publish(entries.body(number, 1)).map(stored -> {
                onStored.accept(number);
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
