package dev.feedgate.revocation;

import static java.util.Objects.requireNonNull;

import java.time.InstantSource;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A hash table of revocations with a fixed capacity. One thread adds to it, and any thread may search it without a lock.
 *
 * <p>Revocations are numbered as they arrive, and stored in a ring of chunks. Each bucket points to its newest
 * revocation, which points to the one before. A stored revocation never changes, so a reader sees a chain either before
 * or after an addition. The numbers also let a reader stop at the point up to which it has searched before.
 *
 * <p>When the ring is full, the oldest chunk is dropped. Each revocation in it that still matters is handed to the
 * owner first, so that a reader who misses it here finds the owner's record of it.
 */
final class RevocationRing {
    private static final int CHUNK = 1024;
    private static final int BYTES_EACH = Revocation.BYTES + Integer.BYTES + Long.BYTES / 2;

    /**
     * Each new ring starts its numbers above those of all earlier rings. A token's mark from a replaced index therefore
     * skips nothing in the new one.
     */
    private static final AtomicLong GENERATIONS = new AtomicLong();

    private static final class Chunk {
        final long first;
        final long[] values = new long[4 * CHUNK];

        /** The distance to the previous revocation in the same bucket, or 0 if there is none. */
        final int[] back = new int[CHUNK];

        long lastPosition;
        long latest;

        Chunk(long first) {
            this.first = first;
        }

        Revocation get(int i) {
            return Revocation.unpack(values[4 * i], values[4 * i + 1], values[4 * i + 2], values[4 * i + 3]);
        }

        boolean has(int i, long high, long low) {
            return values[4 * i] == high && values[4 * i + 1] == low;
        }
    }

    private final InstantSource clock;
    private final Predicate<Revocation> matters;
    private final Consumer<Revocation> onDrop;
    private final AtomicLongArray buckets;
    private final AtomicReferenceArray<@Nullable Chunk> ring;

    private volatile long oldest = GENERATIONS.incrementAndGet() << 40;
    private volatile long next = oldest;

    /**
     * @param matters whether a revocation can still apply to any token
     * @param onDrop gets each revocation that matters and has to go for lack of room
     */
    RevocationRing(long bytes, InstantSource clock, Predicate<Revocation> matters, Consumer<Revocation> onDrop) {
        this.clock = clock;
        this.matters = matters;
        this.onDrop = onDrop;
        int chunks = (int) Math.max(2, Math.min(bytes / BYTES_EACH / CHUNK, 1 << 20));
        ring = new AtomicReferenceArray<>(chunks);
        buckets = new AtomicLongArray(Integer.highestOneBit(chunks * (CHUNK / 2)));
    }

    long capacity() {
        return (ring.length() - 1L) * CHUNK;
    }

    long size() {
        // The oldest is read first, so that a drop between the two reads cannot make the ring look empty.
        long from = oldest;
        return next - from;
    }

    /** The number of the oldest revocation that is still here. */
    long oldest() {
        return oldest;
    }

    /** The number that the next revocation will get. */
    long next() {
        return next;
    }

    /**
     * Whether a revocation with one of these keys, and with a number from {@code since} on, passes the test.
     *
     * @param keys as {@link RevocationKey#pack} gives them
     */
    boolean anyMatch(long[] keys, long since, Predicate<Revocation> test) {
        long oldestAtStart;
        do {
            oldestAtStart = oldest;
            if (since < next && size() > 0 && search(keys, since, test)) {
                return true;
            }
            // If a chunk was dropped meanwhile, the search may have missed a revocation that was moved out of it.
        } while (oldestAtStart != oldest);
        return false;
    }

    void add(Revocation revocation) {
        if (isImplied(revocation)) {
            return;
        }
        if (slot(next) == 0) {
            ring.set(place(next), new Chunk(next));
            if (size() == capacity()) {
                makeRoom();
            }
        }
        put(revocation);
    }

    /** Frees the oldest chunks for as long as they hold nothing after this position and nothing after this time. */
    void freeThrough(long position, long time) {
        while (size() > CHUNK) {
            Chunk chunk = requireNonNull(chunkOf(oldest));
            if (chunk.lastPosition > position || chunk.latest > time) {
                return;
            }
            dropOldest();
        }
    }

    private boolean search(long[] keys, long since, Predicate<Revocation> test) {
        for (int k = 0; k < keys.length; k += 2) {
            long number = buckets.get(bucket(keys[k]));
            for (Chunk chunk; number >= since && (chunk = chunkOf(number)) != null; number = before(chunk, number)) {
                if (chunk.has(slot(number), keys[k], keys[k + 1]) && test.test(chunk.get(slot(number)))) {
                    return true;
                }
            }
        }
        return false;
    }

    private boolean isImplied(Revocation revocation) {
        RevocationKey key = revocation.key();
        long number = buckets.get(bucket(key.high()));
        for (Chunk chunk; (chunk = chunkOf(number)) != null; number = before(chunk, number)) {
            if (chunk.has(slot(number), key.high(), key.low()) && implies(chunk.get(slot(number)), revocation)) {
                return true;
            }
        }
        return false;
    }

    private static boolean implies(Revocation one, Revocation other) {
        return one.time() >= other.time() && one.position() >= other.position();
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // One thread writes.
    private void put(Revocation revocation) {
        Chunk chunk = requireNonNull(chunkOf(next));
        int i = slot(next);
        int bucket = bucket(revocation.key().high());
        chunk.values[4 * i] = revocation.key().high();
        chunk.values[4 * i + 1] = revocation.key().low();
        chunk.values[4 * i + 2] = revocation.packedTime();
        chunk.values[4 * i + 3] = revocation.position();
        chunk.lastPosition = Math.max(chunk.lastPosition, revocation.position());
        chunk.latest = Math.max(chunk.latest, revocation.time());
        chunk.back[i] = distance(next, withoutImplied(buckets.get(bucket), revocation));
        buckets.set(bucket, next);
        next++;
    }

    /**
     * Skips the start of a chain for as long as the added revocation makes it redundant. That keeps the chain short when
     * one key is revoked again and again. Only the new link skips anything, so a reader on the old chain misses nothing.
     */
    private long withoutImplied(long newest, Revocation added) {
        long number = newest;
        for (Chunk chunk; (chunk = chunkOf(number)) != null; number = before(chunk, number)) {
            if (!chunk.has(slot(number), added.key().high(), added.key().low())
                    || !implies(added, chunk.get(slot(number)))) {
                break;
            }
        }
        return number;
    }

    /** Drops the oldest chunk. Revocations that apply to future tokens move to the newest chunk, until it is half full. */
    private void makeRoom() {
        Chunk dropped = requireNonNull(chunkOf(oldest));
        long now = clock.millis();
        for (int i = 0; i < CHUNK; i++) {
            Revocation each = dropped.get(i);
            if (!matters.test(each)) {
                continue;
            }
            if (each.time() > now && slot(next) < CHUNK / 2) {
                put(each);
            } else {
                onDrop.accept(each);
            }
        }
        dropOldest();
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // One thread writes.
    private void dropOldest() {
        int place = place(oldest);
        oldest += CHUNK;
        ring.set(place, null);
    }

    private @Nullable Chunk chunkOf(long number) {
        Chunk chunk = ring.get(place(number));
        return chunk != null && chunk.first == number - slot(number) ? chunk : null;
    }

    private static long before(Chunk chunk, long number) {
        int back = chunk.back[slot(number)];
        return back == 0 ? 0 : number - back;
    }

    private int distance(long number, long earlier) {
        return earlier < oldest ? 0 : (int) (number - earlier);
    }

    private int place(long number) {
        return (int) (number / CHUNK % ring.length());
    }

    private static int slot(long number) {
        return (int) (number % CHUNK);
    }

    private int bucket(long high) {
        return (int) high & (buckets.length() - 1);
    }
}
