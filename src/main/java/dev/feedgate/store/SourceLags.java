package dev.feedgate.store;

import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * When each source was last read to its end, by whichever pod. Any thread may use this class, and it does no I/O.
 *
 * <p>The pod that reads a source stores that time whenever it renews its lease, and the other pods fetch it whenever
 * they try to take the lease. A pod that has lost the database learns nothing, so its lag grows as it should.
 */
public final class SourceLags {
    private final Map<String, Long> readAt = new ConcurrentHashMap<>();

    /**
     * Whether the log has every event that the source's server had at some moment within the last {@code maxLag},
     * apart from events that wait for a look-up. Passes over a server that is not saving its events do not count.
     */
    public boolean isReadWithin(String source, Duration maxLag) {
        Long nanoTime = readAt.get(source);
        return nanoTime != null && System.nanoTime() - nanoTime <= maxLag.toNanos();
    }

    /** Records that the source was read up to this moment of {@link System#nanoTime}. */
    public void setRead(String source, long nanoTime) {
        readAt.put(source, nanoTime);
    }

    /** Records that no pod has ever read the source to its end, which a restore can make true again. */
    public void setUnread(String source) {
        readAt.remove(source);
    }
}
