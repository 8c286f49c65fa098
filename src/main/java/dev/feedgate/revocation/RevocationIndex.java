package dev.feedgate.revocation;

import static java.util.Objects.requireNonNull;

import java.time.Clock;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/**
 * The log's revocations in bounded memory. One thread adds to it, and any may ask it without a lock.
 *
 * <p>Revocations are numbered as they come and kept in a ring of chunks. Each bucket of a fixed table leads to its newest
 * one, which leads to the one before. Nothing moves, so a reader sees a chain either before or after an addition, and
 * a token that was found good need only be compared with what came since.
 *
 * <p>When the ring is full the oldest chunk goes. The index remembers the latest time in what it has dropped, and says
 * {@link Verdict#UNKNOWN} of the tokens that were issued before that.
 */
public final class RevocationIndex {
    public enum Verdict {
        GOOD,
        REVOKED,
        UNKNOWN
    }

    private static final int CHUNK = 1024;
    private static final int BYTES_EACH = Revocation.BYTES + Integer.BYTES + Long.BYTES / 2;

    /** A later index numbers its revocations above all of an earlier one's, so no check of the old counts for the new. */
    private static final AtomicLong GENERATIONS = new AtomicLong();

    private static final class Chunk {
        final long first;
        final long[] values = new long[4 * CHUNK];

        /** How far back the one before it in its bucket is; 0 if there is none. */
        final int[] back = new int[CHUNK];

        long lastPosition;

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

    private final Duration maxTokenAge;
    private final Clock clock;
    private final AtomicLongArray buckets;
    private final AtomicReferenceArray<@Nullable Chunk> ring;
    private volatile long oldest = GENERATIONS.incrementAndGet() << 40;
    private volatile long next = oldest;
    private volatile long removedThrough;
    private volatile long droppedTime;
    private long droppedPosition;

    /** @param maxTokenAge the longest of any issuer: what revokes only older tokens is not kept */
    public RevocationIndex(long bytes, Duration maxTokenAge, Clock clock) {
        this.maxTokenAge = maxTokenAge;
        this.clock = clock;
        int chunks = (int) Math.max(2, Math.min(bytes / BYTES_EACH / CHUNK, 1 << 20));
        ring = new AtomicReferenceArray<>(chunks);
        buckets = new AtomicLongArray(Integer.highestOneBit(chunks * (CHUNK / 2)));
    }

    public long capacity() {
        return (ring.length() - 1L) * CHUNK;
    }

    public long size() {
        return Math.max(0, next - oldest);
    }

    /** Tokens that were issued before this time, in epoch milliseconds, cannot be judged. */
    public long completeSince() {
        return droppedTime;
    }

    /** Read it before a {@link #judge}, and if that says {@link Verdict#GOOD}, pass it to the next as {@code since}. */
    public long mark() {
        return next;
    }

    /**
     * @param keys the token's, as {@link RevocationKey#pack} gives them
     * @param since the {@link #mark} at which the token was last found good, or 0
     */
    public Verdict judge(long[] keys, long issuedAt, long since) {
        long oldestAtStart;
        do {
            oldestAtStart = oldest;
            if (finds(keys, issuedAt, since)) {
                return Verdict.REVOKED;
            }
            // Once more if a chunk went meanwhile: the walk may have missed a revocation that was moved out of it.
        } while (oldestAtStart != oldest);
        return since < oldestAtStart && issuedAt < droppedTime ? Verdict.UNKNOWN : Verdict.GOOD;
    }

    private boolean finds(long[] keys, long issuedAt, long since) {
        for (int k = 0; k < keys.length; k += 2) {
            long number = buckets.get(bucket(keys[k]));
            for (Chunk chunk; number >= since && (chunk = chunkOf(number)) != null; number = before(chunk, number)) {
                if (chunk.has(slot(number), keys[k], keys[k + 1])) {
                    Revocation found = chunk.get(slot(number));
                    if (found.covers(issuedAt) && found.position() > removedThrough) {
                        return true;
                    }
                }
            }
        }
        return false;
    }

    public void add(Revocation revocation) {
        if (matters(revocation) && !isImplied(revocation)) {
            append(revocation);
        }
    }

    /** Notes that revocations up to this time and position exist, and have been left out for want of room. */
    public void leaveOut(long time, long position) {
        droppedTime = Math.max(droppedTime, time);
        droppedPosition = Math.max(droppedPosition, position);
    }

    /** Retention has removed the entries up to this position. */
    public void removeThrough(long position) {
        removedThrough = position;
        if (position >= droppedPosition) {
            droppedTime = 0;
        }
        while (size() > CHUNK && requireNonNull(chunkOf(oldest)).lastPosition <= position) {
            dropOldest();
        }
    }

    private boolean matters(Revocation revocation) {
        return revocation.position() > removedThrough
                && (revocation.always() || revocation.time() > clock.millis() - maxTokenAge.toMillis());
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

    private void append(Revocation revocation) {
        if (slot(next) == 0) {
            ring.set(place(next), new Chunk(next));
            if (size() == capacity()) {
                makeRoom();
            }
        }
        put(revocation);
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
        chunk.back[i] = distance(next, withoutImplied(buckets.get(bucket), revocation));
        buckets.set(bucket, next);
        next++;
    }

    /**
     * Where a chain goes on past what a new revocation makes redundant, which keeps the chain of a key that is revoked
     * again and again short. Only the new link skips anything, so a reader who is on the old chain misses nothing.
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

    /** Drops the oldest chunk. What is dated in the future moves to the newest, or it would make every token unknown. */
    private void makeRoom() {
        Chunk dropped = requireNonNull(chunkOf(oldest));
        long now = clock.millis();
        for (int i = 0; i < CHUNK; i++) {
            Revocation each = dropped.get(i);
            if (!matters(each)) {
                continue;
            }
            if (each.time() > now && slot(next) < CHUNK / 2) {
                put(each);
            } else {
                leaveOut(each.time(), each.position());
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
