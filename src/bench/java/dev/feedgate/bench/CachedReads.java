package dev.feedgate.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.feedgate.bench.Comparison.Side;
import dev.feedgate.bench.Result.Target;
import dev.feedgate.support.Answer;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/** Reads that the cache should answer, over all tenants and while their feeds grow. */
final class CachedReads {
    enum Kind {
        POLLS,
        HEAD
    }

    private interface Load {
        /** @param warm false during the warm-up */
        Wrk.Run run(int seconds, boolean warm);
    }

    private static final int PAGE = 25;

    private final Rig rig;
    private final Kind kind;
    private final Database log;
    private final Map<String, String> newest = new ConcurrentHashMap<>();

    /** Lines of a tenant and its newest id. wrk follows this file, as a reader would follow its links. */
    private final Path markers;

    CachedReads(Rig rig, Kind kind) {
        this.rig = rig;
        this.kind = kind;
        this.log = rig.writableLog();
        this.markers = rig.options.output().resolve("markers.txt");
    }

    Result measure() {
        Options options = rig.options;
        String name = kind.name().toLowerCase(Locale.ROOT);
        resetMarkers();
        try (GatewayPod pod = GatewayPod.start(rig, name, log)) {
            Map<String, Answer> answers = new HashMap<>();
            newest.forEach((tenant, id) -> answers.put(GatewayPod.path(tenant), pod.read(tenant, query(id))));
            double typicalBytes = answers.values().stream()
                    .mapToInt(Sampler::wireBytes)
                    .average()
                    .orElseThrow();
            Wrk wrk = new Wrk(rig, "tenants.lua", Rig.CONNECTIONS, Map.of("KIND", kind, "MARKERS", markers));
            Load onGateway = (seconds, warm) -> whilePublishing(pod, warm, () -> wrk.run(pod, seconds));

            try (BareServer.Running bare = BareServer.start(options, name + "-bare", answers)) {
                Load onBare = (seconds, warm) -> wrk.run(bare.client(), bare.program(), seconds);
                return Comparison.run(
                                options,
                                "requests/s",
                                side("gateway", onGateway, typicalBytes),
                                side("bare Vert.x", onBare, typicalBytes))
                        .result(
                                kind == Kind.POLLS ? "Empty forward polls" : "Head pages of 25",
                                Target.atLeast(0.6),
                                "Over all tenants, each with its own token, while %d events a second arrive for the tenants in turn%s. %.1f%% of the pages cost a query. The bare server replays the gateway's headers and body for each tenant, %,.0f bytes on average, and no events arrive during its turn."
                                        .formatted(
                                                options.events,
                                                kind == Kind.POLLS ? "; a tenant's marker moves on with each" : "",
                                                100 * pod.missShare(),
                                                typicalBytes));
            }
        }
    }

    private Side side(String name, Load load, double typicalBytes) {
        AtomicBoolean warm = new AtomicBoolean();
        return Side.jvm(rig.options, name, seconds -> {
            resetMarkers();
            Wrk.Run run = load.run(seconds, warm.get()).requireNoRefusals();
            // A cold pod acknowledges so late that many polls find an entry.
            if (warm.getAndSet(true)) {
                Sampler.requireSize(run, Rig.CONNECTIONS, typicalBytes);
            }
            return run.reading(run.perSecond());
        });
    }

    private Wrk.Run whilePublishing(GatewayPod pod, boolean warm, Supplier<Wrk.Run> load) {
        try (OutputStream lines = Files.newOutputStream(markers, StandardOpenOption.APPEND);
                Trickle events = new Trickle(rig, pod, rig.options.events, number -> stored(number, lines))) {
            Wrk.Run run = Sampler.during(log, session -> sample(pod, session), load);
            if (warm) {
                events.requireRate();
            }
            return run;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Whatever was acknowledged before the read must show, and the page must be a piece of the tenant's feed. */
    private void sample(GatewayPod pod, Connection session) throws SQLException {
        String tenant = rig.entries.tenant(ThreadLocalRandom.current().nextInt(rig.entries.tenants()));
        String known = newest.get(tenant);
        List<String> ids = pod.readIds(tenant, query(known));
        boolean right = kind == Kind.POLLS
                ? ids.equals(Sampler.pageAfter(session, tenant, known, ids.size()))
                : ids.contains(known) && ids.equals(Sampler.pageThrough(session, tenant, ids.get(0), PAGE));
        Check.that(right, "tenant %s, whose feed had reached %s, got %s", tenant, known, ids);
    }

    private String query(String newestId) {
        return kind == Kind.POLLS ? "?marker=urn:uuid:" + newestId + "&limit=25&search=&direction=forward" : "";
    }

    private void resetMarkers() {
        newest.putAll(log.newestByTenant(rig.entries));
        StringBuilder lines = new StringBuilder();
        newest.forEach((tenant, id) -> lines.append(line(tenant, id)));
        Processes.write(rig.options, markers.getFileName().toString(), lines.toString());
    }

    private void stored(long number, OutputStream lines) {
        String tenant = rig.entries.tenant(number);
        newest.put(tenant, Entries.id(number));
        try {
            lines.write(line(tenant, Entries.id(number)).getBytes(UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static String line(String tenant, String id) {
        return tenant + " " + id + "\n";
    }
}
