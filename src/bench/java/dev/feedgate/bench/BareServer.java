package dev.feedgate.bench;

import static java.util.Objects.requireNonNull;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.Program;
import io.vertx.core.Deployable;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.MultiMap;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.regex.Pattern;

/**
 * The baseline for cached reads and checks: Vert.x and nothing else, in a JVM of its own, replaying for each path the headers and
 * body that the gateway sent. Like the gateway, it has one event loop for each core, the native transport and the pooled allocator.
 */
public final class BareServer {
    private static final Pattern PORT = Pattern.compile("Listening on (\\d+)\\R");

    private record Reply(MultiMap headers, Buffer body) {}

    record Running(Program program, Client client) implements AutoCloseable {
        @Override
        public void close() {
            program.close();
        }
    }

    private BareServer() {}

    static Running start(Options options, String name, Map<String, Answer> answersByPath) {
        JsonObject replies = new JsonObject();
        answersByPath.forEach((path, answer) -> {
            JsonObject headers = new JsonObject();
            answer.response()
                    .headers()
                    .map()
                    .forEach((header, values) -> headers.put(header, String.join(", ", values)));
            replies.put(path, JsonObject.of("headers", headers, "body", answer.text()));
        });
        Program program = Processes.java(
                options,
                name,
                List.of("-Dio.netty.allocator.type=pooled"),
                Map.of(),
                "-cp",
                System.getProperty("java.class.path"),
                BareServer.class.getName(),
                Processes.write(options, "replies.json", replies.encode()).toString());
        try {
            Client client =
                    new Client(Integer.parseInt(program.awaitOutput(PORT).group(1)), 0);
            answersByPath.forEach((path, answer) -> {
                Answer replayed = client.get(path);
                Check.that(
                        replayed.text().equals(answer.text())
                                && replayed.response()
                                        .headers()
                                        .equals(answer.response().headers()),
                        "the bare server's answer to %s differs from the gateway's",
                        path);
            });
            return new Running(program, client);
        } catch (RuntimeException | AssertionError e) {
            program.close();
            throw e;
        }
    }

    public static void main(String[] arguments) throws IOException {
        Map<String, Reply> replies = read(Path.of(arguments[0]));
        int cores = Runtime.getRuntime().availableProcessors();
        Vertx vertx =
                Vertx.vertx(new VertxOptions().setPreferNativeTransport(true).setEventLoopPoolSize(cores));
        if (!vertx.isNativeTransportEnabled()) {
            System.err.println("There is no native transport: " + vertx.unavailableNativeTransportCause());
            System.exit(1);
        }
        AtomicInteger port = new AtomicInteger();
        Supplier<Deployable> server = () -> context -> vertx.createHttpServer(new HttpServerOptions()
                        .setPerFrameWebSocketCompressionSupported(false)
                        .setPerMessageWebSocketCompressionSupported(false))
                .requestHandler(request -> {
                    Reply reply = requireNonNull(replies.get(request.path()));
                    request.response().headers().addAll(reply.headers());
                    request.response().end(reply.body());
                })
                .listen(-1, "127.0.0.1")
                .onSuccess(listening -> port.set(listening.actualPort()));
        vertx.deployVerticle(server, new DeploymentOptions().setInstances(cores))
                .await();
        System.out.println("Listening on " + port);
    }

    private static Map<String, Reply> read(Path file) throws IOException {
        JsonObject all = new JsonObject(Files.readString(file));
        Map<String, Reply> replies = new HashMap<>();
        for (String path : all.fieldNames()) {
            JsonObject reply = all.getJsonObject(path);
            MultiMap headers = HttpHeaders.headers();
            reply.getJsonObject("headers")
                    .forEach(header -> headers.add(
                            HttpHeaders.createOptimized(header.getKey()),
                            HttpHeaders.createOptimized((String) header.getValue())));
            replies.put(path, new Reply(headers, Buffer.buffer(reply.getString("body"))));
        }
        return replies;
    }
}
