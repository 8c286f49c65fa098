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

/** Everyone who uses the pods during a campaign. */
final class Clients {
    final List<Reader> readers = new ArrayList<>();

    /** The sessions that were logged out at the source. */
    final Set<String> sessions = ConcurrentHashMap.newKeySet();

    private final Client balancer;
    private final Entries entries;
    private final Workers workers;
    private final Publisher publisher;
    private final Tokens tokens;
    private final List<CompletableFuture<Void>> jobs = new ArrayList<>();
    private volatile long batchesUntil;
    private volatile boolean writing = true;

    Clients(Client balancer, TestIssuer issuer, Entries entries, Workers workers) {
        this.balancer = balancer;
        this.entries = entries;
        this.workers = workers;
        publisher = new Publisher(balancer, entries, workers);
        tokens = new Tokens(issuer, entries, publisher, workers);
    }

    /** @param batchSize of the large batches, which carry most of the entries */
    void start(List<Pod> pods, MockKeycloak keycloak, int batchSize) {
        for (int i = 0; i < 3; i++) {
            repeat("large batches", 20, random -> {
                if (workers.done.get(Work.ENTRIES_ACKNOWLEDGED) < batchesUntil) {
                    publisher.batch(batchSize, random);
                }
            });
            repeat("revocations", 600, tokens::revokeOne);
        }
        repeat("small batches", 500, random -> publisher.batch(2 + random.nextInt(30), random));
        repeat("single entries", 200, publisher::single);
        repeat("logouts", 400, random -> {
            sessions.add(keycloak.logOut());
            workers.done.add(Work.SOURCE_EVENTS, 1);
        });
        repeat("checks", 200, random -> tokens.checkOne(balancer, random));
        for (Pod pod : pods) {
            repeat("checks of one pod", 100, random -> tokens.checkOne(pod.client(), random));
        }
    }

    /** Returns the readers' jobs, which end with the last entry. */
    CompletableFuture<Void> startReaders() {
        add(null, Search.NONE, Way.LONG_POLL_XML, Way.STREAM);
        add(null, Search.TAGGED, Way.POLL_JSON);
        add("t1", Search.NONE, Way.POLL_XML, Way.STREAM);
        add("t2", Search.NONE, Way.POLL_JSON, Way.LONG_POLL_JSON);
        add("t2", Search.TAGGED, Way.STREAM);
        add("t3", Search.TAGGED, Way.LONG_POLL_XML);
        add("t3", Search.UNTAGGED, Way.POLL_JSON);
        add(Entries.QUIET_TENANT, Search.NONE, Way.POLL_JSON, Way.LONG_POLL_XML, Way.STREAM);
        add(Entries.QUIET_TENANT, Search.TAGGED, Way.LONG_POLL_JSON);
        return CompletableFuture.allOf(readers.stream()
                .map(reader -> workers.start(reader.toString(), reader::read))
                .toArray(CompletableFuture<?>[]::new));
    }

    /** Large batches pause once so many entries are acknowledged. */
    void sendBatchesUntil(long acknowledged) {
        batchesUntil = acknowledged;
    }

    /** Completes when all that was sent has been acknowledged. */
    CompletableFuture<Void> stopWriting() {
        writing = false;
        return CompletableFuture.allOf(jobs.toArray(CompletableFuture<?>[]::new));
    }

    CompletableFuture<Void> publishLast() {
        return workers.start("the last entry", random -> publisher.send(Entries.LAST, entries.event(Entries.LAST)));
    }

    private void add(String tenant, Search search, Way... ways) {
        String token = tenant == null
                ? PodBuilder.SERVICE
                : tenant.equals("t1") ? tokens.forReader() : PodBuilder.tokenOf(tenant);
        for (Way way : ways) {
            readers.add(new Reader(new View(tenant, search), way, token, balancer, entries, workers));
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
