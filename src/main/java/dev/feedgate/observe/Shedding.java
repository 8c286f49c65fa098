package dev.feedgate.observe;

import dev.feedgate.feed.Refusal;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;

/** Creates the 503 refusals for one bounded queue or resource, and counts them. */
public final class Shedding {
    private final Counter shed;
    private final String cause;

    public Shedding(MeterRegistry metrics, String queue, String cause) {
        this.shed = Counter.builder("feedgate.shed")
                .description("Requests refused with 503 because a bound was reached")
                .tag("queue", queue)
                .register(metrics);
        this.cause = cause;
    }

    public Refusal refuse() {
        shed.increment();
        return Refusal.unavailable(cause);
    }
}
