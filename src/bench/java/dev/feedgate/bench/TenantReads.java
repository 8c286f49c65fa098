package dev.feedgate.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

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
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;

/** Load in which each tenant in turn reads the end of its feed. */
final class TenantReads {
    enum Kind {
        POLLS,
        HEAD
    }

    record Turn(Wrk.Run run, double eventsOnTime) {
        Reading reading() {
            return run.rate().with(SteadyPublisher.ON_TIME, eventsOnTime);
        }
    }

    private static final int PAGE = 25;

    private final Rig rig;
    private final Kind kind;
    private final Database log;
    private final Wrk wrk;
    private final Map<String, String> newest = new ConcurrentHashMap<>();

    /** Lines of a tenant and its newest id. wrk follows this file, as a reader would follow its links. */
    private final Path markers;

    TenantReads(Rig rig, Kind kind, Database log) {
        this.rig = rig;
        this.kind = kind;
        this.log = log;
        this.markers = rig.options.output().resolve("markers.txt");
        this.wrk = new Wrk(rig, "tenants.lua", Rig.CONNECTIONS, Map.of("KIND", kind, "MARKERS", markers));
    }

    /** Each turn needs this first. */
    void resetMarkers() {
        newest.putAll(log.newestByTenant(rig.entries));
        StringBuilder lines = new StringBuilder();
        newest.forEach((tenant, id) -> lines.append(line(tenant, id)));
        Processes.write(rig.options, markers.getFileName().toString(), lines.toString());
    }

    /** What the pod answers now, by each tenant's path. */
    Map<String, Answer> answers(GatewayPod pod) {
        Map<String, Answer> answers = new HashMap<>();
        log.newestByTenant(rig.entries)
                .forEach((tenant, id) -> answers.put(GatewayPod.path(tenant), pod.read(tenant, query(id))));
        return answers;
    }

    Wrk.Run onBare(BareServer.Running bare, int seconds) {
        return wrk.run(bare.client(), bare.program(), seconds).requireNoRefusals();
    }

    Turn onGateway(GatewayPod pod, int seconds) {
        try (OutputStream lines = Files.newOutputStream(markers, StandardOpenOption.APPEND);
                SteadyPublisher events = new SteadyPublisher(
                        rig, pod, number -> rig.entries.body(number, 1), number -> stored(number, lines))) {
            Wrk.Run run = Sampler.during(log, session -> sample(pod, session), () -> wrk.run(pod, seconds));
            return new Turn(run.requireNoRefusals(), events.shareOnTime());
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
