package dev.feedgate.bench;

import static dev.feedgate.support.Client.FEED;

import dev.feedgate.config.Settings;
import dev.feedgate.store.PageStatement;
import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.Program;
import dev.feedgate.support.TestPod;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The packaged jar in a process of its own, with a token for each tenant and limits too high to be reached. */
final class GatewayPod extends Client implements AutoCloseable {
    private static final Pattern PORTS = Pattern.compile("Listening on [\\d.]+:(\\d+), admin on [\\d.]+:(\\d+)");
    private static final Pattern LIVE_BYTES = Pattern.compile("Total\\s+\\d+\\s+(\\d+)");

    private final Options options;
    private final Program program;
    private final String yaml;

    private GatewayPod(Options options, Program program, String yaml, Matcher ports) {
        super(Integer.parseInt(ports.group(1)), Integer.parseInt(ports.group(2)));
        this.options = options;
        this.program = program;
        this.yaml = yaml;
    }

    static GatewayPod start(Rig rig, String name, Database database) {
        return start(rig, name, database, Duration.ofDays(36_500));
    }

    static GatewayPod start(Rig rig, String name, Database database, Duration retention) {
        Options options = rig.options;
        String yaml = configuration(rig, retention).yaml();
        Path file = Processes.write(options, name + ".yaml", yaml);
        Program program = Processes.java(
                options,
                name,
                Map.of("FEEDGATE_DATABASE_URL", database.url()),
                "-jar",
                options.jar.toAbsolutePath().toString(),
                "serve",
                "--config",
                file.toString());
        try {
            GatewayPod pod = new GatewayPod(options, program, yaml, program.awaitOutput(PORTS));
            pod.awaitReady();
            return pod;
        } catch (RuntimeException | AssertionError e) {
            program.close();
            throw e;
        }
    }

    private static PodBuilder configuration(Rig rig, Duration retention) {
        PodBuilder pod = TestPod.embeddedIn(Path.of("unused")).with("feed.retention", retention.toSeconds() + "s");
        for (String tenant : rig.entries.tenantNames()) {
            pod.withToken(Map.of(
                    "name", tenant,
                    "token", PodBuilder.tokenOf(tenant),
                    "roles", List.of("cloudfeeds:observer"),
                    "tenants", List.of(tenant)));
        }
        rig.options.settings.forEach(pod::with);
        return pod;
    }

    Program program() {
        return program;
    }

    /** What this pod sets in each session that reads pages. */
    Map<String, String> sessionSettings(Database database) {
        return PageStatement.sessionSettings(Settings.parse(yaml, Map.of("FEEDGATE_DATABASE_URL", database.url()))
                .database());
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

    /** The share of all pages so far for which the pod ran a query. */
    double missShare() {
        return metric("feedgate_page_reads_total", "result=\"miss\"") / metric("feedgate_page_reads_total");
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
        String pid = String.valueOf(program.process().pid());
        Matcher total = LIVE_BYTES.matcher(
                Processes.run(options, List.of(Processes.jdkTool("jcmd"), pid, "GC.class_histogram"), Map.of(), 0));
        Check.that(total.find(), "jcmd printed no total");
        return Double.parseDouble(total.group(1)) / (1 << 20);
    }

    @Override
    public void close() {
        boolean survived = program.process().isAlive();
        program.close();
        String log = program.out() + program.err();
        Check.that(
                survived && !log.contains("OutOfMemory") && !log.contains("OutOfDirectMemory"),
                "the pod died or ran out of memory; see %s",
                program.outFile().getFileName());
    }
}
