package dev.feedgate.revocation;

import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * The feed's revocations in bounded memory. One thread adds to it, and any thread may ask it without a lock.
 *
 * <p>It says {@link Verdict#GOOD} only if it holds every revocation that could apply to the token. That is so because a
 * revocation leaves in only two ways, and each is recorded before the revocation goes:
 *
 * <ul>
 *   <li>Retention has removed its entry, and the database's token cutoff has reached its time. Tokens from before the
 *       cutoff are {@link Verdict#TOO_OLD}.
 *   <li>The memory is full. Tokens from before the latest time that was dropped are {@link Verdict#UNKNOWN}.
 * </ul>
 *
 * <p>Dropping a revocation that is dated ahead would make every token unknown, and keeping many would crowd out the
 * others. So they have a ring of their own. If that fills up too, only their keys are remembered, and only the tokens
 * with those keys are unknown.
 */
public final class RevocationIndex {
    public enum Verdict {
        GOOD,
        REVOKED,
        UNKNOWN,
        TOO_OLD
    }

    /**
     * A revocation counts as dated ahead if its time is further away than this. A token invalidation is dated one
     * leeway after its entry, and the extra seconds keep it ordinary when the database's clock is a little ahead.
     */
    private static final long AHEAD_MILLIS =
            RevocationRule.LEEWAY.plusSeconds(10).toMillis();

    private static final long MIN_AHEAD_BYTES = 1 << 20;
    private static final int MAX_LISTED = 20;

    private final long maxTokenAgeMillis;
    private final InstantSource clock;
    private final RevocationRing ordinary;
    private final RevocationRing ahead;

    // What the ring of those dated ahead has dropped. The two kinds are kept apart, or one revocation that is dated
    // years ahead would keep the users of all the others from getting a new token that passes.
    private final DroppedRevocations droppedBeforeTheirTime = new DroppedRevocations();
    private final DroppedRevocations droppedAfterTheirTime = new DroppedRevocations();

    private volatile long removedThrough;
    private volatile long cutoff;
    private volatile long droppedTime;

    /**
     * @param bytes for the ordinary revocations; those that are dated ahead may take an eighth as much again
     * @param maxTokenAge the longest of any issuer, since a revocation of only older tokens need not be kept
     */
    public RevocationIndex(long bytes, Duration maxTokenAge, InstantSource clock) {
        this.maxTokenAgeMillis = maxTokenAge.toMillis();
        this.clock = clock;
        ahead = new RevocationRing(Math.max(MIN_AHEAD_BYTES, bytes / 8), clock, this::matters, this::dropAhead);
        ordinary = new RevocationRing(bytes, clock, this::matters, this::dropOrdinary);
    }

    public long capacity() {
        return ordinary.capacity();
    }

    public long size() {
        return ordinary.size() + ahead.size();
    }

    /** Tokens that were issued before this time, in epoch milliseconds, cannot be judged. It is 0 if there are none. */
    public long completeSince() {
        return droppedTime > cutoff ? droppedTime : 0;
    }

    /**
     * Says how far the index has been filled. Read the mark before calling {@link #judge}. If the token is
     * {@link Verdict#GOOD}, pass the mark as {@code since} the next time, so that only newer revocations are searched.
     */
    public long mark() {
        return ordinary.next();
    }

    /**
     * @param keys the token's, as {@link RevocationKey#pack} gives them
     * @param since the {@link #mark} at which the token was last found good, or 0. Only later revocations are searched
     */
    public Verdict judge(long[] keys, long issuedAt, long since) {
        // The order matters: whatever leaves a ring is recorded in one of the places that are read after that ring.
        Predicate<Revocation> applies = revocation -> applies(revocation, issuedAt);
        if (ordinary.anyMatch(keys, since, applies) || ahead.anyMatch(keys, 0, applies)) {
            return Verdict.REVOKED;
        }
        // A token that was found good cannot be revoked by an ordinary revocation that was there at the time.
        boolean unknown = (since < ordinary.oldest() && issuedAt < droppedTime)
                || droppedBeforeTheirTime.mayCover(keys, issuedAt)
                || droppedAfterTheirTime.mayCover(keys, issuedAt);
        if (issuedAt < cutoff) {
            return Verdict.TOO_OLD;
        }
        return unknown ? Verdict.UNKNOWN : Verdict.GOOD;
    }

    /** The positions of up to 20 entries that revoke a token, oldest first. A repeated revocation may show only once. */
    public List<Long> revokingPositions(long[] keys, long issuedAt) {
        NavigableSet<Long> positions = new TreeSet<>();
        Predicate<Revocation> collect = revocation ->
                applies(revocation, issuedAt) && positions.add(revocation.position()) && positions.size() >= MAX_LISTED;
        if (!ordinary.anyMatch(keys, 0, collect)) {
            ahead.anyMatch(keys, 0, collect);
        }
        return List.copyOf(positions);
    }

    public void add(Revocation revocation) {
        long now = clock.millis();
        if (matters(revocation, now)) {
            (revocation.time() > now + AHEAD_MILLIS ? ahead : ordinary).add(revocation);
        }
    }

    /** Whether revocations with times in this range would all take room among the ordinary ones. */
    public boolean takesAllBetween(long earliest, long latest) {
        return earliest > Math.max(cutoff, oldestIssue()) && latest <= clock.millis() + AHEAD_MILLIS;
    }

    /** Records that revocations up to this time, which lies in the past, were left out for lack of room. */
    public void leaveOut(long time) {
        droppedTime = Math.max(droppedTime, time);
    }

    /**
     * Records that retention has removed the entries up to a position, and where that has moved the token cutoff. A
     * restore can take the database's cutoff back. This index keeps the later one, since it lacks the revocations in
     * between.
     */
    public void removeThrough(long position, long tokenCutoff) {
        cutoff = Math.max(cutoff, tokenCutoff);
        removedThrough = position;
        ordinary.freeThrough(position, cutoff);
        ahead.freeThrough(position, cutoff);
        long oldestAccepted = Math.max(cutoff, oldestIssue());
        droppedBeforeTheirTime.forgetIfAllEndBy(oldestAccepted);
        droppedAfterTheirTime.forgetIfAllEndBy(oldestAccepted);
    }

    private boolean applies(Revocation revocation, long issuedAt) {
        return revocation.covers(issuedAt) && !hasEnded(revocation);
    }

    /**
     * Whether retention has removed the revocation's entry and the cutoff has reached its time. A pod that starts later
     * cannot load such a revocation, so a pod that still holds it ignores it, and both give the same verdict.
     */
    private boolean hasEnded(Revocation revocation) {
        return revocation.position() <= removedThrough && revocation.time() <= cutoff;
    }

    private boolean matters(Revocation revocation) {
        return matters(revocation, clock.millis());
    }

    private boolean matters(Revocation revocation, long now) {
        return !hasEnded(revocation)
                && (revocation.always() || revocation.time() > Math.max(cutoff, now - maxTokenAgeMillis));
    }

    private long oldestIssue() {
        return clock.millis() - maxTokenAgeMillis;
    }

    private void dropOrdinary(Revocation revocation) {
        if (revocation.time() > clock.millis()) {
            ahead.add(revocation);
        } else {
            leaveOut(revocation.time());
        }
    }

    private void dropAhead(Revocation revocation) {
        (revocation.time() > clock.millis() ? droppedBeforeTheirTime : droppedAfterTheirTime).add(revocation);
    }
}
