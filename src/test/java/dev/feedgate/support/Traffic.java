package dev.feedgate.support;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * Publishers, pollers, long-pollers and streams that pick a pod at random for each request, and then a comparison of
 * what each reader saw with what was acknowledged.
 */
public final class Traffic implements AutoCloseable {
    private static final List<String> FEEDS = List.of(FEED, FEED + "/t1");
    private static final Duration PATIENCE = Duration.ofSeconds(90);

    private record Reader(String name, String feed, List<String> seen) {}

    private final List<? extends Client> pods;
    private final boolean faulty;
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final List<CompletableFuture<Void>> publishers = new ArrayList<>();
    private final List<CompletableFuture<Void>> reading = new ArrayList<>();
    private final List<Reader> readers = new ArrayList<>();
    private final Map<String, String> acknowledged = new ConcurrentHashMap<>();
    private final TestEvent last = TestEvent.user("t1");
    private volatile boolean publishing = true;
    private volatile boolean closed;

    /**
     * @param pods may change while the traffic runs
     * @param faulty whether a 503 or a broken connection is retried, as clients do, rather than fail the test
     */
    public Traffic(List<? extends Client> pods, boolean faulty) {
        this.pods = pods;
        this.faulty = faulty;
        for (String feed : FEEDS) {
            read("poller", feed, (reader, random) -> poll(reader, random, ""));
            read("long-poller", feed, (reader, random) -> poll(reader, random, "&wait=5"));
            read("stream", feed, this::stream);
        }
        for (int seed = 0; seed < 4; seed++) {
            Random random = new Random(seed);
            publishers.add(CompletableFuture.runAsync(() -> publish(random), threads));
        }
    }

    /** Waits until this many more entries are acknowledged. */
    public void awaitMore(int entries) {
        int wanted = acknowledged.size() + entries;
        await().atMost(PATIENCE)
                .until(() ->
                        acknowledged.size() >= wanted || publishers.stream().anyMatch(CompletableFuture::isDone));
    }

    /** Stops publishing, lets the readers finish, and checks the feed's promise. */
    public void verify() {
        publishing = false;
        publishers.forEach(CompletableFuture::join);
        Random random = new Random(0);
        retrying(random, pod -> pod.post(last));
        acknowledged.put(last.id(), "t1");
        reading.forEach(reader ->
                reader.orTimeout(PATIENCE.toSeconds(), TimeUnit.SECONDS).join());

        pods.get(0).awaitReady();
        List<String> whole = pods.get(0).history(FEED);
        assertThat(whole).doesNotHaveDuplicates();
        assertThat(Set.copyOf(whole)).isEqualTo(acknowledged.keySet());
        List<String> ofTenant =
                whole.stream().filter(id -> acknowledged.get(id).equals("t1")).toList();
        readers.forEach(reader -> assertThat(reader.seen())
                .as("%s of %s", reader.name(), reader.feed())
                .isEqualTo(reader.feed().equals(FEED) ? whole : ofTenant));
    }

    @Override
    public void close() {
        publishing = false;
        closed = true;
        threads.shutdownNow();
    }

    private void read(String name, String feed, BiConsumer<Reader, Random> way) {
        Reader reader = new Reader(name, feed, new ArrayList<>());
        Random random = new Random(100 + readers.size());
        readers.add(reader);
        reading.add(CompletableFuture.runAsync(
                () -> {
                    while (!closed && !marker(reader).equals(last.id())) {
                        way.accept(reader, random);
                    }
                },
                threads));
    }

    private void publish(Random random) {
        while (publishing) {
            String tenant = random.nextBoolean() ? "t1" : "t2";
            List<TestEvent> events = TestEvent.users(tenant, random.nextInt(4) == 0 ? 5 : 1);
            Answer answer = retrying(
                    random,
                    pod -> events.size() == 1
                            ? pod.post(events.get(0))
                            : pod.post(Client.JSON, TestEvent.jsonBatch(events)));
            assertThat(answer.status()).isIn(faulty ? List.of(200, 201, 409) : List.of(200, 201));
            events.forEach(event -> acknowledged.put(event.id(), tenant));
        }
    }

    private void poll(Reader reader, Random random, String wait) {
        Answer page = retrying(random, pod -> pod.get(reader.feed() + "?limit=40&marker=" + marker(reader) + wait));
        List<String> ids = new ArrayList<>(page.ids());
        Collections.reverse(ids);
        reader.seen().addAll(ids);
        if (ids.isEmpty() && wait.isEmpty()) {
            pause();
        }
    }

    private void stream(Reader reader, Random random) {
        try (StreamReader stream = any(random).stream(reader.feed(), "Last-Event-ID", marker(reader))) {
            if (faulty && stream.response().statusCode() == 503) {
                pause();
                return;
            }
            for (int left = 1 + random.nextInt(80); left > 0 && !marker(reader).equals(last.id()); left--) {
                StreamReader.Frame frame = stream.next();
                if (frame == null) {
                    assertThat(faulty)
                            .as("a stream ends only when something breaks")
                            .isTrue();
                    return;
                }
                reader.seen().add(frame.id());
            }
        } catch (IOException | CompletionException broken) {
            tolerate(broken);
        }
    }

    private Answer retrying(Random random, Function<Client, Answer> request) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!closed && deadline - System.nanoTime() > 0) {
            try {
                Answer answer = request.apply(any(random));
                if (!faulty || answer.status() != 503) {
                    return answer;
                }
                assertThat(answer.header("Retry-After")).isNotNull();
                pause();
            } catch (CompletionException broken) {
                tolerate(broken);
            }
        }
        throw new AssertionError("no pod came back");
    }

    private void tolerate(Exception broken) {
        if (!faulty) {
            throw new AssertionError("a connection broke", broken);
        }
        pause();
    }

    private Client any(Random random) {
        return pods.get(random.nextInt(pods.size()));
    }

    private static String marker(Reader reader) {
        return reader.seen().isEmpty()
                ? "last"
                : reader.seen().get(reader.seen().size() - 1);
    }

    private static void pause() {
        LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
    }
}
