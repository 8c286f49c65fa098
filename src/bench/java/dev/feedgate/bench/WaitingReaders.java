package dev.feedgate.bench;

import static org.awaitility.Awaitility.await;

import dev.feedgate.format.Format;
import io.vertx.core.Future;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.parsetools.RecordParser;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;

/** Long polls and streams, half each, spread evenly over the tenants. Each has a connection of its own. */
final class WaitingReaders implements AutoCloseable {
    /** How many connect at once. */
    private static final int WAVE = 500;

    /** Enough of a set of entry numbers to show one that is missing, repeated or another tenant's. */
    private record Tally(long count, long sum) {
        static final Tally NONE = new Tally(0, 0);

        Tally plus(Tally other) {
            return new Tally(count + other.count, sum + other.sum);
        }
    }

    final Latencies delays = new Latencies();

    private final Rig rig;
    private final GatewayPod pod;
    private final Publisher publisher;
    private final int count;
    private final LoadClient client;
    private final List<Reader> readers = new ArrayList<>();

    WaitingReaders(Rig rig, GatewayPod pod, Publisher publisher, int count) {
        this.rig = rig;
        this.pod = pod;
        this.publisher = publisher;
        this.count = count;
        this.client = new LoadClient(rig.options, pod, count);
    }

    /** Returns when all wait at the end of their feeds. */
    void connect(Database log) {
        Map<String, String> newest = log.newestByTenant(rig.entries);
        for (int i = 0; i < count; i++) {
            Reader reader = new Reader(rig.entries.tenant(i / 2));
            String marker = newest.getOrDefault(reader.tenant, "last");
            readers.add(reader);
            if (i % 2 == 0) {
                reader.poll(marker);
            } else {
                reader.stream(marker);
            }
            if (readers.size() % WAVE == 0 || readers.size() == count) {
                await().atMost(Duration.ofSeconds(60)).until(() -> {
                    client.requireNoFailure();
                    return pod.metric("feedgate_waiting_readers") >= readers.size();
                });
            }
        }
    }

    /** Every reader must get every one of its tenant's entries, once. */
    void requireDelivered(LongStream published) {
        Map<String, Tally> expected = new HashMap<>();
        published.forEach(number -> expected.merge(rig.entries.tenant(number), new Tally(1, number), Tally::plus));
        await("every reader has its tenant's entries, once")
                .atMost(Duration.ofSeconds(30))
                .until(() -> {
                    client.requireNoFailure();
                    return readers.stream()
                            .allMatch(reader -> reader.got.equals(expected.getOrDefault(reader.tenant, Tally.NONE)));
                });
    }

    static String spread(Rig rig, int count) {
        int feeds = Math.min(rig.entries.tenants(), (count + 1) / 2);
        return "%,d readers, half long polls and half streams, %s on each of %,d tenants' feeds"
                .formatted(count, Series.figure((double) count / feeds), feeds);
    }

    @Override
    public void close() {
        client.close();
        await().atMost(Duration.ofSeconds(60)).until(() -> pod.metric("feedgate_waiting_readers") == 0);
    }

    private final class Reader {
        final String tenant;
        volatile Tally got = Tally.NONE;

        Reader(String tenant) {
            this.tenant = tenant;
        }

        void poll(String marker) {
            client.run(() -> client.read(tenant, "?wait=60&marker=" + marker).onSuccess(page -> {
                List<String> ids = Entries.idsIn(page, rig.options.format);
                ids.forEach(this::received);
                poll(ids.isEmpty() ? marker : ids.get(0));
            }));
        }

        void stream(String marker) {
            client.run(() -> client.request(
                            HttpMethod.GET,
                            GatewayPod.path(tenant) + "?marker=" + marker,
                            GatewayPod.token(tenant),
                            "text/event-stream")
                    .compose(request -> request.send().compose(response -> {
                        response.handler(RecordParser.newDelimited("\n\n", this::frame));
                        return response.end()
                                .compose(ended -> Future.failedFuture(
                                        "a stream with status " + response.statusCode() + " ended"));
                    })));
        }

        private void frame(Buffer frame) {
            Entries.idsIn(frame.toString(), Format.JSON).forEach(this::received);
        }

        @SuppressWarnings("NonAtomicVolatileUpdate") // Only the event loop writes.
        private void received(String id) {
            long number = Entries.number(id);
            delays.recordSince(publisher.sentAt(number));
            got = got.plus(new Tally(1, number));
        }
    }
}
