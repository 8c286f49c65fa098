package dev.feedgate.bench;

import dev.feedgate.support.PodBuilder;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Reads that each start from a random entry of a loaded log.
 *
 * @param range the entries from 0 up to here have a full page after them
 */
record RandomReads(Kind kind, int limit, long range) {
    enum Kind {
        TENANT_PAGE,
        WHOLE_PAGE,
        SEARCH
    }

    /** By how many of the tenants' turns loading may have moved an entry, and some to spare. */
    private static final int SLACK = 10;

    RandomReads {
        Check.that(range > 0, "the log is too short for full pages; raise --entries or lower --tenants");
    }

    static RandomReads tenantPages(Entries entries, int size) {
        return new RandomReads(Kind.TENANT_PAGE, 25, size - (25L + SLACK) * entries.tenants());
    }

    static RandomReads catchUp(Entries entries, int size) {
        return new RandomReads(Kind.WHOLE_PAGE, 1000, size - 1000L - (long) SLACK * entries.tenants());
    }

    static RandomReads searches(int size) {
        return new RandomReads(Kind.SEARCH, 25, size);
    }

    boolean ofTenants() {
        return kind == Kind.TENANT_PAGE;
    }

    Wrk wrk(Rig rig, int connections) {
        return new Wrk(
                rig,
                "random.lua",
                connections,
                Map.of("KIND", kind, "LIMIT", limit, "RANGE", range, "TOKEN", PodBuilder.SERVICE));
    }

    /** Makes one such read, and compares its entries with the log's. */
    void sample(Entries entries, GatewayPod pod, Connection session) throws SQLException {
        long number = ThreadLocalRandom.current().nextLong(range);
        String id = Entries.id(number);
        String tenant = ofTenants() ? entries.tenant(number) : null;
        String query = query(number);
        List<String> expected = kind == Kind.SEARCH ? List.of(id) : Sampler.pageAfter(session, tenant, id, limit);
        Check.that(
                expected.size() == entriesPerAnswer()
                        && pod.readIds(tenant, query).equals(expected),
                "%s%s did not hold the right entries",
                GatewayPod.path(tenant),
                query);
    }

    /** The size of such an answer, by which wrk's own answers are judged. */
    double typicalBytes(Entries entries, GatewayPod pod) {
        return ThreadLocalRandom.current()
                .longs(kind == Kind.WHOLE_PAGE ? 2 : 40, 0, range)
                .mapToObj(number -> pod.read(ofTenants() ? entries.tenant(number) : null, query(number)))
                .mapToInt(Sampler::wireBytes)
                .average()
                .orElseThrow();
    }

    private int entriesPerAnswer() {
        return kind == Kind.SEARCH ? 1 : limit;
    }

    private String query(long number) {
        return "?limit=" + limit
                + (kind == Kind.SEARCH
                        ? "&search=(cat=rid:" + Entries.resource(number) + ")"
                        : "&marker=urn:uuid:" + Entries.id(number));
    }
}
