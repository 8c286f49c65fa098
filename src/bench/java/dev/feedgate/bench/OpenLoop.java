package dev.feedgate.bench;

import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Client;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;

/** Sends requests at a fixed rate, however slowly they are answered, and times each from when it was sent. */
final class OpenLoop implements AutoCloseable {
    private static final int MOST_UNANSWERED = 10_000;

    final Latencies latencies = new Latencies();

    private final LoadClient client;
    private final ScheduledExecutorService clock = Executors.newSingleThreadScheduledExecutor();
    private final AtomicInteger unanswered = new AtomicInteger();

    /** A request that is told when it was sent, by {@link System#nanoTime}. */
    interface Request {
        Future<?> send(LoadClient client, long sentAt);
    }

    OpenLoop(Options options, Client server) {
        client = new LoadClient(options, server, 256);
    }

    void start(int perSecond, Request request) {
        var unused =
                clock.scheduleAtFixedRate(() -> send(request), 0, 1_000_000_000L / perSecond, TimeUnit.NANOSECONDS);
    }

    /** Stops sending, and waits for the answers, which must all have been good. */
    void finish() {
        clock.shutdown();
        await().atMost(Duration.ofSeconds(60)).until(() -> clock.isTerminated() && unanswered.get() == 0);
        client.requireNoFailure();
    }

    @Override
    public void close() {
        try (client) {
            finish();
        }
    }

    private void send(Request request) {
        if (unanswered.get() >= MOST_UNANSWERED) {
            client.failed(new IllegalStateException("the pod cannot keep up with the rate"));
            return;
        }
        long sentAt = System.nanoTime();
        unanswered.incrementAndGet();
        client.run(() -> request.send(client, sentAt).andThen(outcome -> {
            latencies.recordSince(sentAt);
            if (outcome.failed()) {
                client.failed(outcome.cause());
            }
            unanswered.decrementAndGet();
        }));
    }
}
