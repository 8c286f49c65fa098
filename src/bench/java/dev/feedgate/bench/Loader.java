package dev.feedgate.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.feedgate.support.Answer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** Fills a log through the gateway, in batches. */
final class Loader {
    /** Few batches overtake one, so an entry's position is its number to within a few thousand. */
    private static final int IN_FLIGHT = 3;

    private Loader() {}

    static void load(Rig rig, Database database, int size) {
        System.out.printf("  loading %,d entries%n", size);
        long began = System.nanoTime();
        int batch = rig.entries.tenants();
        // Only the full log's revocations are checked against, and a pod with issuers stores their blocks.
        Map<String, Object> settings = size == rig.options.entries && rig.accepts(rig.current, rig.issuer.settings())
                ? rig.issuer.settings()
                : Map.of();
        try (GatewayPod pod = GatewayPod.start(rig, rig.current, "load", database, settings)) {
            Deque<CompletableFuture<Answer>> sent = new ArrayDeque<>();
            for (int first = 0; first < size; first += batch) {
                byte[] body =
                        rig.entries.body(first, Math.min(batch, size - first)).getBytes(UTF_8);
                if (sent.size() == IN_FLIGHT) {
                    requireStored(sent.remove());
                }
                sent.add(pod.postAsync(rig.options.mediaType(), body));
            }
            sent.forEach(Loader::requireStored);
        }
        database.execute("VACUUM (FREEZE, ANALYZE)");
        database.execute("CHECKPOINT");
        long stored = database.number("SELECT count(*) FROM tenant_entry");
        Check.that(stored == size, "the tenants' feeds hold %d entries, not %d", stored, size);
        System.out.printf("  loaded in %.0f s%n", (System.nanoTime() - began) / 1e9);
    }

    private static void requireStored(CompletableFuture<Answer> sent) {
        Answer answer = sent.join();
        Check.that(answer.status() < 300, "loading got %d: %s", answer.status(), answer.text());
    }
}
