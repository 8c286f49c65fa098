package dev.feedgate.bench;

import static dev.feedgate.support.Client.FEED;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.Program;
import dev.feedgate.support.TestPod;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The packaged jar in a process of its own, with a token for each tenant and limits too high to be reached. */
final class GatewayPod extends Client implements AutoCloseable {
    /** So long that a kept log never expires. */
    static final String RETENTION = "36500d";

    private static final Pattern PORTS = Pattern.compile("Listening on [\\d.]+:(\\d+), admin on [\\d.]+:(\\d+)");
    private static final Pattern LIVE_BYTES = Pattern.compile("Total\\s+\\d+\\s+(\\d+)");

    private final Options options;
    private final Program program;
    private final Jar jar;
    private double secondsUntilReady;
    private boolean warm;

    private GatewayPod(Options options, Jar jar, Program program, Matcher ports) {
        super(Integer.parseInt(ports.group(1)), Integer.parseInt(ports.group(2)));
        this.options = options;
        this.jar = jar;
        this.program = program;
    }

    /** Returns as soon as it is ready. */
    static GatewayPod start(Rig rig, Jar jar, String role, Database database, Map<String, Object> settings) {
        Program program = launch(rig, jar, role, "serve", database, settings);
        long launched = System.nanoTime();
        try {
            GatewayPod pod = new GatewayPod(rig.options, jar, program, program.awaitOutput(PORTS));
            await().atMost(Duration.ofMinutes(10))
                    .pollInterval(Duration.ofMillis(50))
                    .until(() -> pod.admin("/readyz").status() == 200);
            pod.secondsUntilReady = (System.nanoTime() - launched) / 1e9;
            return pod;
        } catch (RuntimeException | AssertionError e) {
            program.close();
            throw e;
        }
    }

    /** Whether the jar knows all of these settings. */
    static boolean accepts(Rig rig, Jar jar, Map<String, Object> settings) {
        try (Program check = launch(rig, jar, "check", "check", rig.postgres.named("postgres"), settings)) {
            check.awaitExit();
            return !(check.out() + check.err()).contains("unknown key");
        }
    }

    private static Program launch(
            Rig rig, Jar jar, String role, String command, Database database, Map<String, Object> settings) {
        PodBuilder pod = TestPod.embeddedIn(Path.of("unused")).with("feed.retention", RETENTION);
        for (String tenant : rig.entries.tenantNames()) {
            pod.withToken(Map.of(
                    "name", tenant,
                    "token", PodBuilder.tokenOf(tenant),
                    "roles", List.of("cloudfeeds:observer"),
                    "tenants", List.of(tenant)));
        }
        jar.settings().forEach(pod::with);
        settings.forEach(pod::with);
        String name = jar.name() + "-" + role;
        return Processes.java(
                rig.options,
                name,
                jar.jvmFlags(),
                Map.of("FEEDGATE_DATABASE_URL", database.url()),
                "-jar",
                jar.file().toString(),
                command,
                "--config",
                Processes.write(rig.options, name + ".yaml", pod.yaml()).toString());
    }

    Jar jar() {
        return jar;
    }

    Program program() {
        return program;
    }

    double secondsUntilReady() {
        return secondsUntilReady;
    }

    /** The seconds of load that it needs before the next kind of work counts. Most of its code is compiled once. */
    int nextWarmUp() {
        int seconds = warm ? (options.warmUp + 3) / 4 : options.warmUp;
        warm = true;
        return seconds;
    }

    Answer check(String token) {
        return send("GET", Issuer.CHECK, null, "Authorization", "Bearer " + token);
    }

    /** Reads in the format under test, with the tenant's token or else the service's. */
    Answer read(@Nullable String tenant, String query) {
        return get(path(tenant) + query, "X-Auth-Token", token(tenant), "Accept", options.mediaType())
                .expect(200);
    }

    List<String> readIds(@Nullable String tenant, String query) {
        return Entries.idsIn(read(tenant, query).text(), options.format);
    }

    static String path(@Nullable String tenant) {
        return tenant == null ? FEED : FEED + "/" + tenant;
    }

    static String token(@Nullable String tenant) {
        return tenant == null ? PodBuilder.SERVICE : PodBuilder.tokenOf(tenant);
    }

    double answers(int status) {
        return metric("feedgate_http_requests_seconds_count", "status=\"" + status + "\"");
    }

    /** The most memory that the process has had resident, in MiB. */
    double peakResident() {
        return Processes.mebibytes(
                Path.of("/proc", String.valueOf(program.process().pid()), "status"), "VmHWM");
    }

    /** The heap that survives a full collection, in MiB. The pod stands still meanwhile. */
    double liveHeap() {
        Matcher total = LIVE_BYTES.matcher(jcmd("GC.class_histogram"));
        Check.that(total.find(), "jcmd printed no total");
        return Double.parseDouble(total.group(1)) / (1 << 20);
    }

    String jcmd(String... arguments) {
        List<String> command = new ArrayList<>(List.of(
                Processes.jdkTool("jcmd"), String.valueOf(program.process().pid())));
        command.addAll(List.of(arguments));
        return Processes.run(options, command, Map.of(), 0);
    }

    void requireHealthy() {
        String output = program.out() + program.err();
        Check.that(
                program.process().isAlive() && !output.contains("OutOfMemory") && !output.contains("OutOfDirectMemory"),
                "the pod died or ran out of memory; see %s",
                program.outFile().getFileName());
    }

    @Override
    public void close() {
        try (program) {
            requireHealthy();
        }
    }
}
