package dev.feedgate.campaign;

import dev.feedgate.support.TestEvent;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;

/**
 * Numbers the entries. An entry's id holds its number, and its audience follows from the number and the seed, so
 * millions of entries need little memory. Entries with any other id, which should be the sources', get negative numbers.
 */
final class Entries {
    /** Published after all others, and shown by every feed and search. */
    static final int LAST = 0;

    static final int TENANTS = 40;
    static final String QUIET_TENANT = "t" + TENANTS;
    static final String SOURCE_TENANT = "t1";

    /** This tenant's feed holds only the last entry. */
    static final String LAST_TENANT = "t" + (TENANTS + 1);

    static final String TAG = "campaign:tagged";

    private static final UUID FIRST_ID = UUID.fromString("00000000-0000-4000-8000-000000000000");

    /** What decides which feeds show an entry. */
    record Audience(List<String> tenants, boolean isPrivate, boolean tagged) {
        boolean includes(String tenant) {
            return !isPrivate && tenants.contains(tenant);
        }
    }

    private final long seed;
    private final AtomicInteger numbers = new AtomicInteger(LAST);
    private final AtomicInteger foreignNumbers = new AtomicInteger();
    private final Map<UUID, Integer> foreign = new ConcurrentHashMap<>();
    private final BitSet acknowledged = new BitSet();
    private final BitSet slow = new BitSet();

    Entries(long seed) {
        this.seed = seed;
    }

    /** Reserves {@code count} new numbers, and returns the first. */
    int take(int count) {
        return numbers.getAndAdd(count) + 1;
    }

    synchronized void acknowledge(int first, int count) {
        acknowledged.set(first, first + count);
    }

    synchronized BitSet acknowledged() {
        return (BitSet) acknowledged.clone();
    }

    /** Notes that these entries were being sent for so long that an early copy may have expired before a later one came. */
    synchronized void markSlow(int first, int count) {
        slow.set(first, first + count);
    }

    synchronized boolean wasSlow(int number) {
        return number >= 0 && slow.get(number);
    }

    static UUID id(int number) {
        return new UUID(FIRST_ID.getMostSignificantBits(), FIRST_ID.getLeastSignificantBits() + number);
    }

    int number(UUID id) {
        return id.getMostSignificantBits() == FIRST_ID.getMostSignificantBits()
                ? (int) id.getLeastSignificantBits()
                : foreign.computeIfAbsent(id, first -> foreignNumbers.decrementAndGet());
    }

    Audience audience(int number) {
        if (number < 0) {
            return new Audience(List.of(SOURCE_TENANT), false, false);
        }
        if (number == LAST) {
            return new Audience(
                    IntStream.rangeClosed(0, TENANTS + 1).mapToObj(i -> "t" + i).toList(), false, true);
        }
        SplittableRandom random = new SplittableRandom(seed * 1_000_003 + number);
        int tenant = random.nextInt(TENANTS);
        int kind = random.nextInt(1000);
        List<String> tenants = kind < 2
                ? List.of(QUIET_TENANT)
                : kind < 100
                        ? List.of()
                        : kind < 200 ? List.of("t" + tenant, "t" + (tenant + 1) % TENANTS) : List.of("t" + tenant);
        return new Audience(tenants, random.nextInt(10) == 0, random.nextInt(16) == 0);
    }

    /** Mostly a new user. One in 50 revokes a token that nobody has, so that the pods have revocations to load. */
    TestEvent event(int number) {
        return numbered(
                number,
                number % 50 == 49
                        ? TestEvent.token("unused-" + number)
                        : TestEvent.user(null).with("type", "CREATE"));
    }

    /** Gives an event the id and the audience of this number. */
    TestEvent numbered(int number, TestEvent event) {
        Audience audience = audience(number);
        event.with("id", id(number).toString());
        if (audience.tenants().size() == 1) {
            event.with("tenantId", audience.tenants().get(0));
        } else {
            audience.tenants().forEach(tenant -> event.withCategories("tid:" + tenant));
        }
        if (audience.isPrivate()) {
            event.withCategories("cloudfeeds:private");
        }
        return audience.tagged() ? event.withCategories(TAG) : event;
    }
}
