package dev.feedgate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestEvent;
import io.vertx.core.json.JsonObject;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;

/** A command that runs on a thread of this JVM, with its streams captured. */
final class Run implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(60);

    private final ByteArrayOutputStream out = new ByteArrayOutputStream();
    private final ByteArrayOutputStream err = new ByteArrayOutputStream();
    private final CompletableFuture<Integer> exit = new CompletableFuture<>();
    private Map<String, String> environment = Map.of("FEEDGATE_TOKEN", PodBuilder.PUBLISHER);
    private InputStream in = InputStream.nullInputStream();
    private OutputStream target = out;
    private boolean watched;
    private Thread thread;

    static Run of(Object... arguments) {
        return new Run().start(arguments);
    }

    Run withToken(String token) {
        environment = Map.of("FEEDGATE_TOKEN", token);
        return this;
    }

    Run reading(InputStream input) {
        in = input;
        return this;
    }

    Run reading(String input) {
        return reading(new ByteArrayInputStream(input.getBytes(UTF_8)));
    }

    Run writingTo(OutputStream output) {
        target = output;
        return this;
    }

    Run onTerminal() {
        watched = true;
        return this;
    }

    Run start(Object... arguments) {
        Terminal terminal = new Terminal(environment, in, target, err, () -> watched);
        String[] words = Stream.of(arguments).map(String::valueOf).toArray(String[]::new);
        thread = new Thread(() -> exit.complete(Main.run(terminal, () -> {}, words)));
        thread.setDaemon(true);
        thread.start();
        return this;
    }

    Run expect(Exit expected) {
        assertThat(exit).succeedsWithin(PATIENCE).as(this::err).isEqualTo(expected.code);
        return this;
    }

    /** The one line on standard error. */
    String failure(Exit expected) {
        assertThat(expect(expected).err()).startsWith("feedgate: ").hasLineCount(1);
        return err().strip();
    }

    /** The lines of a command that succeeds. */
    List<String> lines() {
        return expect(Exit.OK).out().lines().toList();
    }

    List<String> ids() {
        return idsIn(expect(Exit.OK).out());
    }

    /** Waits until a running {@code tail --json} has printed just these. */
    void awaitIds(List<String> ids) {
        eventually(() -> assertThat(idsIn(out())).as(this::err).isEqualTo(ids));
    }

    String out() {
        return out.toString(UTF_8);
    }

    String err() {
        return err.toString(UTF_8);
    }

    static void eventually(ThrowingRunnable assertion) {
        await().atMost(PATIENCE).pollInterval(Duration.ofMillis(20)).untilAsserted(assertion);
    }

    static List<String> idsIn(String jsonLines) {
        return jsonLines
                .lines()
                .map(line -> new JsonObject(line).getJsonObject("entry").getString("id"))
                .toList();
    }

    static List<String> idsOf(List<TestEvent> events) {
        return events.stream().map(TestEvent::id).toList();
    }

    static String jsonLines(List<TestEvent> events) {
        return events.stream().map(event -> event.json() + "\n").collect(Collectors.joining());
    }

    @Override
    public void close() {
        thread.interrupt();
        assertThat(exit).succeedsWithin(PATIENCE);
    }
}
