package dev.feedgate.campaign;

import dev.feedgate.campaign.Reader.Way;
import dev.feedgate.campaign.View.Search;
import dev.feedgate.source.keycloak.MockKeycloak;
import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestIssuer;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Everyone who uses the pods during a campaign. */
final class Clients {
    /** Large batches wait for the readers of the whole feed, or retention would take entries that those never saw. */
    private static final int MAX_LEAD = 4000;

    final List<Reader> readers = new ArrayList<>();

    /** The sessions and users that were logged out at either source. */
    final Set<String> loggedOut = ConcurrentHashMap.newKeySet();

    private final List<Reader> wholeFeedReaders = new ArrayList<>();
    private final TestIssuer issuer;
    private final Client balancer;
    private final Entries entries;
    private final Workers workers;
    private final Publisher publisher;
    private final Tokens tokens;
    private final List<CompletableFuture<Void>> jobs = new ArrayList<>();
    private volatile long batchesUntil;
    private volatile long expiredThrough;
    private volatile boolean writing = true;

    Clients(Client balancer, TestIssuer issuer, Entries entries, Workers workers) {
        this.balancer = balancer;
        this.issuer = issuer;
        this.entries = entries;
        this.workers = workers;
        publisher = new Publisher(balancer, entries, workers);
        tokens = new Tokens(issuer, balancer, entries, publisher, workers, loggedOut);
    }

    /** @param batchSize of the large batches, which carry most of the entries */
    void start(List<Pod> pods, MockKeycloak keycloak, int batchSize) {
        for (int i = 0; i < 3; i++) {
            repeat("large batches", 20, random -> {
                if (isBatchWanted()) {
                    publisher.batch(batchSize, random);
                }
            });
            repeat("revocations", 800, tokens::revokeOne);
        }
        repeat("back-channel logouts", 600, tokens::logOutOne);
        repeat("silent endings", 500, tokens::endOneSilently);
        repeat("spared tokens", 700, tokens::spareOne);
        repeat("revocations dated ahead", 2000, tokens::revokeAhead);
        repeat("tokens of revoked users", 500, tokens::issueToRevokedUser);
        repeat("small batches", 500, random -> publisher.batch(2 + random.nextInt(30), random));
        repeat("single entries", 200, publisher::single);
        repeat("logouts", 400, random -> {
            loggedOut.add(keycloak.logOut());
            workers.done.add(Work.SOURCE_EVENTS, 1);
        });
        startCheckers(balancer, 600, () -> false);
        pods.forEach(pod -> startCheckers(pod.client(), 200, pod::isCutOffFromDatabase));
    }

    /** Returns the readers' jobs, which end with the last entry. */
    CompletableFuture<Void> startReaders() {
        add(null, Search.NONE, Way.LONG_POLL_XML, Way.STREAM);
        wholeFeedReaders.addAll(readers);
        add(null, Search.TAGGED, Way.POLL_JSON);
        add("t1", Search.NONE, Way.POLL_XML, Way.STREAM);
        add("t2", Search.NONE, Way.POLL_JSON, Way.LONG_POLL_JSON);
        add("t2", Search.TAGGED, Way.STREAM);
        add("t3", Search.TAGGED, Way.LONG_POLL_XML);
        add("t3", Search.UNTAGGED, Way.POLL_JSON);
        add(Entries.QUIET_TENANT, Search.NONE, Way.POLL_JSON, Way.LONG_POLL_XML, Way.STREAM);
        add(Entries.QUIET_TENANT, Search.TAGGED, Way.LONG_POLL_JSON);
        add("t1", Search.UNTAGGED, Way.POLL_JSON, Way.STREAM).forEach(reader -> reader.dawdle(true));
        return CompletableFuture.allOf(readers.stream()
                .map(reader -> workers.start(reader.toString(), reader::read))
                .toArray(CompletableFuture<?>[]::new));
    }

    /** Large batches pause once this many entries are acknowledged. */
    void sendBatchesUntil(long acknowledged) {
        batchesUntil = acknowledged;
    }

    /** @param publishedAt when the newest entry that retention has removed was published, in epoch milliseconds */
    void noteExpiredThrough(long publishedAt) {
        expiredThrough = publishedAt;
    }

    /** Completes when all that was sent has been acknowledged. */
    CompletableFuture<Void> stopWriting() {
        writing = false;
        readers.forEach(reader -> reader.dawdle(false));
        return CompletableFuture.allOf(jobs.toArray(CompletableFuture<?>[]::new));
    }

    CompletableFuture<Void> publishLast() {
        return workers.start("the last entry", random -> publisher.send(Entries.LAST, entries.event(Entries.LAST)));
    }

    private boolean isBatchWanted() {
        long acknowledged = workers.done.get(Work.ENTRIES_ACKNOWLEDGED);
        return acknowledged < batchesUntil
                && wholeFeedReaders.stream().allMatch(reader -> acknowledged - reader.reached() < MAX_LEAD);
    }

    /** The readers of t1 use JWTs, and the others use static tokens. */
    private List<Reader> add(String tenant, Search search, Way... ways) {
        Supplier<String> token = "t1".equals(tenant)
                ? tokens::forReader
                : () -> tenant == null ? PodBuilder.SERVICE : PodBuilder.tokenOf(tenant);
        List<Reader> added = Stream.of(ways)
                .map(way -> new Reader(new View(tenant, search), way, token, balancer, entries, workers))
                .toList();
        readers.addAll(added);
        return added;
    }

    /** Each check has its own thread, so that a check that waits for the database or the issuer holds up no other. */
    private void startCheckers(Client client, int pauseMillis, BooleanSupplier databaseCutOff) {
        Checker.Circumstances circumstances =
                new Checker.Circumstances(databaseCutOff, () -> issuer.away, () -> expiredThrough);
        for (CheckKind check : CheckKind.values()) {
            repeat(
                    "the check " + check.id(),
                    pauseMillis,
                    new Checker(check, client, circumstances, tokens, workers)::checkOne);
        }
    }

    private void repeat(String name, int pauseMillis, Workers.Job step) {
        jobs.add(workers.start(name, random -> {
            while (writing) {
                step.run(random);
                Workers.pause(random.nextInt(2 * pauseMillis));
            }
        }));
    }
}
