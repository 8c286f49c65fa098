package dev.feedgate.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.feedgate.support.Client;
import dev.feedgate.support.Program;
import io.vertx.core.json.JsonObject;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;

/** Load from wrk. Its scripts have no response handler, which would slow it down; it counts bad statuses itself. */
record Wrk(Rig rig, String script, int connections, Map<String, Object> variables) {
    /** @param refused answers with a status of 400 or more */
    record Run(long requests, double seconds, long bytes, long refused, double p99Millis, double serverCpuSeconds) {
        double perSecond() {
            return requests / seconds;
        }

        double bytesPerAnswer() {
            return (double) bytes / requests;
        }

        Run requireNoRefusals() {
            Check.that(refused == 0, "%d of %d answers had a status of 400 or more", refused, requests);
            return this;
        }

        Reading rate() {
            return reading(perSecond());
        }

        /** With what helps to judge the value: the latency, and the server's own processor time. */
        Reading reading(double value) {
            return new Reading(
                    value,
                    Map.of(
                            "bytes in an answer",
                            bytesPerAnswer(),
                            "p99 in ms",
                            p99Millis,
                            "µs of its own CPU for each request",
                            serverCpuSeconds * 1e6 / requests));
        }
    }

    /** Sends these tokens in turn to a check. The name is that of the file which holds them. */
    static Wrk checking(Rig rig, String path, String name, List<String> tokens) {
        return new Wrk(
                rig,
                "checks.lua",
                Rig.CONNECTIONS,
                Map.of("PATH", path, "TOKENS", file(rig, name, tokens), "THREADS", Rig.LOAD_THREADS));
    }

    /** @param credentials a client id and its secret, with a colon between them */
    static Wrk introspecting(Rig rig, Client server, String path, String credentials, List<String> tokens) {
        return new Wrk(
                rig,
                "introspect.lua",
                Rig.CONNECTIONS,
                Map.of(
                        "PATH",
                        path,
                        "HOST",
                        "127.0.0.1:" + server.port(),
                        "AUTHORIZATION",
                        "Basic " + Base64.getEncoder().encodeToString(credentials.getBytes(UTF_8)),
                        "TOKENS",
                        file(rig, "introspected", tokens),
                        "THREADS",
                        Rig.LOAD_THREADS));
    }

    private static Path file(Rig rig, String name, List<String> tokens) {
        return Processes.write(rig.options, "tokens-" + name + ".txt", String.join("\n", tokens) + "\n");
    }

    static String version(Options options) {
        try (Program wrk = Processes.start(options, "wrk", List.of("wrk", "--version"), Map.of())) {
            wrk.awaitExit();
            return wrk.out().split(" \\[", 2)[0];
        }
    }

    Run run(GatewayPod pod, int seconds) {
        return run(pod, pod.program(), seconds);
    }

    Run run(Client server, Program program, int seconds) {
        return run(server, program.process().toHandle(), seconds);
    }

    Run run(Client server, ProcessHandle process, int seconds) {
        Options options = rig.options;
        Map<String, String> environment = new HashMap<>();
        environment.put("LUA_PATH", options.script("?.lua").toString());
        environment.put("BENCH_TENANTS", String.valueOf(rig.entries.tenants()));
        environment.put("BENCH_MEDIA_TYPE", options.mediaType());
        environment.put("BENCH_SEED", String.valueOf(ThreadLocalRandom.current().nextInt(1 << 30)));
        variables.forEach((name, value) -> environment.put("BENCH_" + name, String.valueOf(value)));
        List<String> command = List.of(
                "wrk",
                "--threads=" + Rig.LOAD_THREADS,
                "--connections=" + connections,
                "--duration=" + seconds,
                "--timeout=30",
                "--script=" + options.script(script),
                server.url("/"));

        Duration before = cpu(process);
        String output = Processes.run(options, command, environment, seconds);
        Duration used = cpu(process).minus(before);
        Check.that(output.contains("{\"requests\""), "wrk printed no summary: %s", output);
        JsonObject summary =
                new JsonObject(output.substring(output.indexOf("{\"requests\""), output.lastIndexOf('}') + 1));
        Check.that(summary.getLong("broken") == 0, "%d connections broke or timed out", summary.getLong("broken"));
        Check.that(summary.getLong("requests") > 0, "no request was answered in %d s", seconds);
        return new Run(
                summary.getLong("requests"),
                summary.getDouble("micros") / 1e6,
                summary.getLong("bytes"),
                summary.getLong("refused"),
                summary.getDouble("p99") / 1e3,
                used.toNanos() / 1e9);
    }

    private static Duration cpu(ProcessHandle process) {
        return process.info().totalCpuDuration().orElseThrow(() -> new IllegalStateException("the server has died"));
    }
}
