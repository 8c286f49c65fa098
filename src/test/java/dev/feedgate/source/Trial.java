package dev.feedgate.source;

import static dev.feedgate.source.Entries.patiently;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Compares a real server's verdict on tokens with the check's, on a pod that does not read the source. */
public final class Trial implements AutoCloseable {
    private final TestPod reader;
    private final TestPod checker;
    private final Function<String, String[]> header;
    private final Predicate<String> serverAccepts;
    private final List<Long> delays = new ArrayList<>();
    private final Random random = new Random(1);

    /** @param settings with one source, and the check {@code api} */
    public Trial(PodBuilder settings, Function<String, String[]> header, Predicate<String> serverAccepts) {
        this.header = header;
        this.serverAccepts = serverAccepts;
        reader = settings.start();
        patiently().until(() -> reader.metric("feedgate_source_reading") == 1);
        checker = settings.start();
    }

    public static int freePort() {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return free.getLocalPort();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Servers count in whole seconds, so this parts what came before from what comes after. */
    public static void awaitNextSecond() {
        awaitTime((System.currentTimeMillis() / 1000 + 1) * 1000);
    }

    public TestPod pod() {
        return reader;
    }

    /**
     * @param tokens by a letter each
     * @param entry waits for the entries of the action
     * @param atServer the letters of the tokens that the server refuses afterwards
     * @param atCheck the same for the check
     */
    public void compare(Map<String, String> tokens, Runnable action, Runnable entry, String atServer, String atCheck) {
        assertThat(refused(tokens, serverAccepts)).as("before, at the server").isEmpty();
        awaitNextSecond();
        // At any point between two polls.
        awaitTime(System.currentTimeMillis() + random.nextInt(1000));
        patiently().until(() -> refused(tokens, this::checkAccepts).isEmpty());

        action.run();
        long done = System.nanoTime();
        if (!atCheck.isEmpty()) {
            patiently().pollDelay(Duration.ZERO).until(() -> !checkAccepts(tokens.get(atCheck.substring(0, 1))));
            delays.add(Duration.ofNanos(System.nanoTime() - done).toMillis());
        }
        entry.run();
        assertThat(refused(tokens, serverAccepts)).as("refused by the server").isEqualTo(atServer);
        patiently()
                .untilAsserted(() -> assertThat(refused(tokens, this::checkAccepts))
                        .as("refused by the check")
                        .isEqualTo(atCheck));
    }

    /** Prints the times. They depend on the machine's load, so no test fails on them. */
    @Override
    public void close() {
        List<Long> sorted = delays.stream().sorted().toList();
        if (!sorted.isEmpty()) {
            System.out.printf(
                    Locale.ROOT,
                    "From the action to 401 on another pod: median %d ms, at most %d ms, over %d actions%n",
                    sorted.get(sorted.size() / 2),
                    sorted.get(sorted.size() - 1),
                    sorted.size());
        }
        checker.close();
        reader.close();
    }

    private boolean checkAccepts(String token) {
        return patiently()
                        .pollDelay(Duration.ZERO)
                        .until(
                                () -> checker.send("GET", "/identity/check/api", null, header.apply(token))
                                        .status(),
                                status -> status == 200 || status == 401)
                == 200;
    }

    private static String refused(Map<String, String> tokens, Predicate<String> accepts) {
        return tokens.keySet().stream()
                .sorted()
                .filter(letter -> !accepts.test(tokens.get(letter)))
                .collect(Collectors.joining());
    }

    private static void awaitTime(long millis) {
        patiently().until(() -> System.currentTimeMillis() > millis);
    }
}
