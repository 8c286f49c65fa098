package dev.feedgate.deploy;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.ProcessPod;
import dev.feedgate.support.Program;
import dev.feedgate.support.StreamReader;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import dev.feedgate.support.Traffic;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Three pod processes behind HAProxy, restarted one after another under load. It takes over a minute, so it runs only
 * on request: {@code mvn test -Dtest=RollingRestart}.
 */
class RollingRestart {
    private static final int PODS = 3;
    private static final int LASTING_READERS = 9;

    @TempDir
    Path folder;

    private final TestDatabase database = TestDatabase.create();
    private final Map<String, Integer> counts = new ConcurrentSkipListMap<>();
    private final List<ProcessPod> pods = new ArrayList<>();
    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final TestEvent last = TestEvent.user("quiet");

    @AfterEach
    void stop() {
        threads.shutdownNow();
        pods.forEach(pod -> pod.program().process().destroy());
        pods.forEach(ProcessPod::close);
    }

    @Test
    @Timeout(value = 10, unit = TimeUnit.MINUTES)
    void failsNoRequestAndLosesNoEntry() throws Exception {
        List<Balancer.Backend> addresses = new ArrayList<>();
        for (int i = 0; i < PODS; i++) {
            addresses.add(new Balancer.Backend(Tools.freePort(), Tools.freePort()));
            pods.add(spawn(addresses.get(i)));
        }
        try (Balancer balancer = Balancer.start(Balancer.Kind.HAPROXY, false, addresses, folder)) {
            Client client = new Counting(balancer.port());
            // Traffic's readers soon move on. These stay on their pod until it stops.
            List<CompletableFuture<List<String>>> streams = lasting(() -> stream(client));
            List<CompletableFuture<List<String>>> polls = lasting(() -> pollQuietFeed(client));
            // Allowed to retry only so that its streams may end: the counts show whether it ever had to.
            try (Traffic traffic = new Traffic(List.of(client), true)) {
                traffic.awaitMore(300);
                for (int i = 0; i < PODS; i++) {
                    restart(i, addresses.get(i), balancer);
                    traffic.awaitMore(300);
                }
                traffic.verify();
            }
            client.publish(last);

            for (CompletableFuture<List<String>> poll : polls) {
                assertThat(poll.get(1, TimeUnit.MINUTES)).containsExactly(last.id());
            }
            List<String> history = client.history(FEED);
            for (CompletableFuture<List<String>> stream : streams) {
                assertThat(stream.get(1, TimeUnit.MINUTES)).isEqualTo(history);
            }
            counts.put("entries", history.size());
            String report = counts.entrySet().stream()
                    .map(count -> "%8d %s%n".formatted(count.getValue(), count.getKey()))
                    .collect(Collectors.joining());
            Files.writeString(Path.of("target", "rolling-restart.txt"), report);

            assertThat(counts)
                    .as(report)
                    .containsOnlyKeys(
                            "entries",
                            "GET 200",
                            "POST 200",
                            "POST 201",
                            "stream 200",
                            "streams ended by a pod",
                            "long polls answered empty");
            // HAProxy's own account: no pod refused or cut a connection (S), or let one time out (s).
            assertThat(balancer.log().lines().filter(line -> line.matches(".* [Ss][A-Z]")))
                    .isEmpty();
        }
    }

    private void restart(int number, Balancer.Backend address, Balancer balancer) throws IOException {
        Program old = pods.get(number).program();
        old.signal("TERM");
        assertThat(old.awaitExit()).as(old::out).isZero();
        int logged = balancer.log().length();
        pods.set(number, spawn(address));
        await().atMost(Duration.ofSeconds(60))
                .until(() -> balancer.log().indexOf("pod-" + address.port() + " is UP", logged) >= 0);
    }

    private ProcessPod spawn(Balancer.Backend address) throws IOException {
        return TestPod.on(database)
                .with("http.port", address.port())
                .with("admin.port", address.adminPort())
                .with("http.drainDelay", "5s")
                .spawn(folder);
    }

    private List<CompletableFuture<List<String>>> lasting(Supplier<List<String>> reader) {
        return Stream.generate(() -> CompletableFuture.supplyAsync(reader, threads))
                .limit(LASTING_READERS)
                .toList();
    }

    private List<String> stream(Client client) {
        List<String> seen = new ArrayList<>();
        while (true) {
            try (StreamReader stream =
                    client.stream(FEED, "Last-Event-ID", seen.isEmpty() ? "last" : seen.get(seen.size() - 1))) {
                for (StreamReader.Frame frame = stream.next(); frame != null; frame = stream.next()) {
                    seen.add(frame.id());
                    if (frame.id().equals(last.id())) {
                        return seen;
                    }
                }
                count("streams ended by a pod");
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
    }

    private List<String> pollQuietFeed(Client client) {
        while (true) {
            List<String> ids = client.get(FEED + "/quiet?marker=last&wait=60").ids();
            if (!ids.isEmpty()) {
                return ids;
            }
            count("long polls answered empty");
        }
    }

    private void count(String what) {
        counts.merge(what, 1, Integer::sum);
    }

    /** Counts how every request ended. */
    private final class Counting extends Client {
        Counting(int port) {
            super(port, 0);
        }

        @Override
        public CompletableFuture<Answer> sendAsync(String method, String target, byte[] body, String... headers) {
            return super.sendAsync(method, target, body, headers)
                    .whenComplete(
                            (answer, failure) -> count(method + " " + (failure == null ? answer.status() : failure)));
        }

        @Override
        public StreamReader stream(String target, String... headers) {
            try {
                StreamReader stream = super.stream(target, headers);
                count("stream " + stream.response().statusCode());
                return stream;
            } catch (CompletionException failure) {
                count("stream " + failure);
                throw failure;
            }
        }

        @Override
        public void awaitReady() {
            pods.forEach(Client::awaitReady);
        }
    }
}
