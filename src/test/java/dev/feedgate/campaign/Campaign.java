package dev.feedgate.campaign;

import dev.feedgate.campaign.Findings.Kind;
import dev.feedgate.campaign.Schedule.Strike;
import dev.feedgate.deploy.Balancer;
import dev.feedgate.source.keycloak.MockKeycloak;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** One run: starts everything, causes faults until the plan is met or something is found, and audits. */
final class Campaign implements AutoCloseable {
    static final int PODS = 3;

    /** How long to wait for anything that has to happen. It is long because the machine may be busy. */
    static final Duration PATIENCE = Duration.ofMinutes(2);

    /** The least that a run does. The seed fixes the faults and the entries' tenants, but not the timing. */
    record Plan(long seed, int entries, int faults, Duration timeLimit) {}

    private final Plan plan;
    private final Path folder;
    private final Workers workers;
    private final Findings findings;
    private final Entries entries;
    private final List<Pod> pods;
    private final Databases databases;
    private final Balancer balancer;
    private final TestIssuer issuer;
    private final MockKeycloak keycloak;
    private final Tally<Fault> faults = new Tally<>(Fault.class);
    private final long startedAt = System.nanoTime();
    private int overlaps;
    private boolean closed;

    Campaign(Plan plan, Path folder) throws IOException {
        this.plan = plan;
        this.folder = folder;
        workers = new Workers(plan.seed());
        findings = workers.findings;
        entries = new Entries(plan.seed());
        pods = IntStream.range(0, PODS)
                .mapToObj(index -> new Pod(index, folder, workers))
                .toList();
        balancer = Balancer.start(
                Balancer.Kind.HAPROXY, false, pods.stream().map(Pod::backend).toList(), folder);
        databases = new Databases(pods.stream().map(pod -> pod.database).toList());
        issuer = new TestIssuer();
        keycloak = new MockKeycloak();
    }

    /** Prints its progress and a report. */
    Findings run() throws IOException, SQLException {
        try {
            runAndAudit();
        } finally {
            // If a pod or a database did not start, the findings say why the run then broke off.
            System.out.printf(
                    "%nSeed %d, %d s%n%s%n%d faults; several at once %d times%n%s%nFindings: %s%n",
                    plan.seed(), elapsed().toSeconds(), workers.done, faults.total(), overlaps, faults, findings);
        }
        return findings;
    }

    private void runAndAudit() throws IOException, SQLException {
        databases.start(folder);
        all(pods.stream().map(pod -> workers.start("a pod's start", random -> pod.start(settings(pod)))))
                .join();
        StoredLog.noteRemovals(databases.primary());
        Clients clients = new Clients(balancer, issuer, entries, workers);
        CompletableFuture<Void> reading = clients.startReaders();
        clients.start(pods, keycloak, Math.max(1, Math.min(1000, plan.entries() / plan.faults() / 5)));

        Schedule schedule = new Schedule(plan.seed());
        causeFaults(schedule, clients);
        makeUpForLackingWork(schedule, clients);

        // The last entry must not expire before a slow reader has come to it.
        Connection retentionHeld = StoredLog.holdRetention(databases.primary());
        try (retentionHeld) {
            if (await("the publishers", clients.stopWriting()::isDone)) {
                await("the sources", () -> {
                    Workers.pause(1000);
                    return StoredLog.countForeign(databases.primary()) >= clients.loggedOut.size();
                });
                await("the last entry", clients.publishLast()::isDone);
                awaitProgress("the readers", Work.ENTRIES_READ, reading::isDone);
            }
            noteExpired(clients);
        }
        for (Pod pod : pods) {
            pod.close();
        }
        audit(clients);
    }

    @Override
    public synchronized void close() throws IOException {
        if (closed) {
            return;
        }
        closed = true;
        try (issuer;
                keycloak;
                balancer;
                databases) {
            workers.close();
            for (Pod pod : pods) {
                pod.close();
            }
        }
    }

    private PodBuilder settings(Pod pod) {
        PodBuilder settings = TestPod.on(databases.primary())
                .with("database.url", databases.primary().url(pod.database.port()));
        issuer.trustedBy(settings)
                .with(
                        "checks",
                        Stream.of(CheckKind.values())
                                .map(check -> check.settings(issuer))
                                .toList());
        keycloak.readBy(settings, Duration.ofMillis(500), Entries.SOURCE_TENANT);
        Map<String, Object> logouts = Map.of(
                "name", Tokens.LOGOUT_SOURCE,
                "backchannel", Map.of("issuer", issuer.url(), "clients", List.of("shop")),
                "tenants", List.of(Entries.SOURCE_TENANT));
        return settings.with(
                "sources",
                new JsonObject(settings.yaml()).getJsonArray("sources").add(logouts));
    }

    /** Spreads the entries over the faults, and lets some entries be acknowledged between any two rounds of faults. */
    private void causeFaults(Schedule schedule, Clients clients) {
        long share = plan.entries() / plan.faults() + 1L;
        while (findings.isEmpty() && !isOverTime()) {
            long due = Math.max(Math.min(plan.entries(), share * faults.total()), acknowledged() + 20);
            clients.sendBatchesUntil(due + 8 * share);
            awaitProgress(
                    "the publishers", Work.ENTRIES_ACKNOWLEDGED, () -> acknowledged() >= due || !findings.isEmpty());
            if (faults.total() >= plan.faults() || !findings.isEmpty()) {
                return;
            }
            strike(schedule.next());
            noteExpired(clients);
        }
    }

    /** Waits until every kind of work has been done, and repeats the faults that some kinds can only be done in. */
    private void makeUpForLackingWork(Schedule schedule, Clients clients) {
        while (findings.isEmpty() && !isOverTime() && !lacking().isEmpty()) {
            if (lacking().contains(Work.PASSES_WITHOUT_THE_DATABASE)) {
                strike(List.of(schedule.extra(Fault.CUT_DATABASE_LINK)));
            }
            if (lacking().contains(Work.CHECKS_UNDECIDED_WITHOUT_THE_ISSUER)) {
                strike(List.of(schedule.extra(Fault.FAIL_ISSUER)));
            }
            if (lacking().contains(Work.CHANGES_OF_RETENTION)) {
                strike(List.of(schedule.extra(Fault.RESTART_POD)));
            }
            Workers.pause(1000);
            noteExpired(clients);
        }
    }

    private void strike(List<Strike> strikes) {
        System.out.printf(
                "%s %,10d entries %4d faults, now %s%n",
                LocalTime.now(ZoneOffset.UTC).truncatedTo(ChronoUnit.MILLIS), acknowledged(), faults.total(), strikes);
        all(strikes.stream()
                        .map(strike -> workers.start(strike.toString(), random -> strike.run(pods, databases, issuer))))
                .join();
        strikes.forEach(strike -> strike.faults().forEach(fault -> faults.add(fault, 1)));
        overlaps += strikes.size() > 1 ? 1 : 0;
    }

    /** Call this only between faults, when the primary is up. */
    private void noteExpired(Clients clients) {
        clients.noteExpiredThrough(StoredLog.expiredThrough(databases.primary()));
        workers.done.add(
                Work.ENTRIES_EXPIRED,
                StoredLog.countRemoved(databases.primary()) - workers.done.get(Work.ENTRIES_EXPIRED));
    }

    private void audit(Clients clients) throws SQLException {
        Audit audit = new Audit(StoredLog.read(databases.primary(), entries), entries, findings);
        audit.checkPublished();
        audit.checkSources(clients.loggedOut);
        for (Reader reader : clients.readers) {
            audit.checkReader(reader.toString(), reader.view, reader.finish());
        }
        if (findings.isEmpty()) {
            require("faults", faults.total(), plan.faults());
            require("entries", acknowledged(), plan.entries());
            lacking().forEach(work -> require(work.name(), workers.done.get(work), work.needed(plan)));
            for (Fault fault : Fault.values()) {
                require(fault.name(), faults.get(fault), plan.faults() / Schedule.FAULTS_FOR_ALL);
            }
        }
    }

    private List<Work> lacking() {
        return Stream.of(Work.values())
                .filter(work -> workers.done.get(work) < work.needed(plan))
                .toList();
    }

    private void require(String what, long count, long least) {
        if (count < least) {
            findings.add(Kind.TOO_LITTLE_DONE, "%s: %d, and %d are needed".formatted(what, count, least));
        }
    }

    private boolean await(String what, BooleanSupplier condition) {
        return awaitProgress(what, Work.ENTRIES_ACKNOWLEDGED, condition);
    }

    /** Waits for as long as the work goes on. */
    private boolean awaitProgress(String what, Work work, BooleanSupplier condition) {
        long count = -1;
        Duration deadline = Duration.ZERO;
        while (!condition.getAsBoolean()) {
            if (workers.done.get(work) != count) {
                count = workers.done.get(work);
                deadline = elapsed().plus(PATIENCE);
            }
            if (elapsed().compareTo(deadline) > 0
                    || elapsed().compareTo(plan.timeLimit().plus(PATIENCE)) > 0) {
                findings.add(Kind.NO_PROGRESS, "gave up waiting for " + what);
                return false;
            }
            Workers.pause(50);
        }
        return true;
    }

    private long acknowledged() {
        return workers.done.get(Work.ENTRIES_ACKNOWLEDGED);
    }

    private boolean isOverTime() {
        return elapsed().compareTo(plan.timeLimit()) > 0;
    }

    private Duration elapsed() {
        return Duration.ofNanos(System.nanoTime() - startedAt);
    }

    private static CompletableFuture<Void> all(Stream<CompletableFuture<Void>> jobs) {
        return CompletableFuture.allOf(jobs.toArray(CompletableFuture<?>[]::new));
    }
}
