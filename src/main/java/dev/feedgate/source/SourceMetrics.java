package dev.feedgate.source;

import dev.feedgate.feed.Text;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What an operator sees of one source on this pod. */
final class SourceMetrics {
    private static final Logger LOG = LoggerFactory.getLogger(SourceMetrics.class);

    final Counter entries;
    final Counter failures;

    private final String source;
    private final Counter unreadable;
    private final Map<String, Long> readToEndAt = new ConcurrentHashMap<>();
    private volatile boolean reading;
    private boolean warnedOfClock;

    SourceMetrics(String source, List<Source.Channel> channels, MeterRegistry registry) {
        this.source = source;
        channels.forEach(channel -> readToEnd(channel, System.nanoTime()));
        entries = counter("entries", "Entries that this pod has stored for the source", registry);
        failures = counter("failures", "Reads of the source that failed", registry);
        unreadable = counter("unreadable.events", "Events that were skipped because they cannot be read", registry);
        Gauge.builder("feedgate.source.last.success.seconds", this::secondsSinceReadToEnd)
                .description("Time since any pod last read the source to its end")
                .tag("source", source)
                .register(registry);
        Gauge.builder("feedgate.source.reading", () -> reading ? 1 : 0)
                .description("Whether this pod holds the source's lease")
                .tag("source", source)
                .register(registry);
    }

    void reading(boolean holdsLease) {
        reading = holdsLease;
    }

    /** Records that all events which the channel had at this {@link System#nanoTime} are stored. */
    void readToEnd(Source.Channel channel, long nanoTime) {
        readToEndAt.put(channel.name(), nanoTime);
    }

    /** Adopts, for all channels, the time that the lease's holder has stored. */
    void readToEnd(double secondsAgo) {
        long then = System.nanoTime() - (long) (secondsAgo * 1e9);
        readToEndAt.replaceAll((channel, before) -> then);
    }

    /** The seconds since the channel that is furthest behind was last read to its end. */
    double secondsSinceReadToEnd() {
        long now = System.nanoTime();
        return readToEndAt.values().stream().mapToLong(at -> now - at).max().orElse(0) / 1e9;
    }

    void skipped(SourceEvent event, String reason) {
        unreadable.increment();
        LOG.warn("The source {} skips the unreadable event {}: {}", source, Text.quoted(event.key()), reason);
    }

    void fromTheFuture(SourceEvent event) {
        if (!warnedOfClock) {
            warnedOfClock = true;
            LOG.warn(
                    "The source {} has an event of {}; set its server's clock, or some tokens escape",
                    source,
                    event.time());
        }
    }

    private Counter counter(String name, String description, MeterRegistry registry) {
        return Counter.builder("feedgate.source." + name)
                .description(description)
                .tag("source", source)
                .register(registry);
    }
}
