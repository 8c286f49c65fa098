package dev.feedgate.http.read;

import dev.feedgate.config.Settings;
import dev.feedgate.feed.Refusal;
import dev.feedgate.http.exchange.Caller;
import dev.feedgate.http.exchange.Capacity;
import dev.feedgate.http.exchange.Exchange;
import dev.feedgate.observe.Shedding;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.concurrent.ConcurrentHashMap;

/** Caps the waiting readers of a pod, and of each principal on it. */
public final class WaitingLimits {
    private final int perPrincipal;
    private final Capacity pod;
    private final ConcurrentHashMap<String, Integer> taken = new ConcurrentHashMap<>();

    public WaitingLimits(Settings.Waiting settings, MeterRegistry metrics) {
        perPrincipal = settings.maxPerPrincipal();
        pod = new Capacity(
                settings.maxPerPod(), new Shedding(metrics, "waiting", "too many readers are waiting on this pod"));
        Gauge.builder("feedgate.waiting.readers", pod::used)
                .description("Long polls that are held, and open streams")
                .register(metrics);
    }

    /** Counts the reader until the exchange is done, and throws a refusal if the reader is over either cap. */
    void take(Exchange exchange, Caller caller) {
        String who = caller.principal().id();
        int held = taken.merge(who, 1, Integer::sum);
        exchange.whenDone(() -> taken.computeIfPresent(who, (same, count) -> count == 1 ? null : count - 1));
        if (held > perPrincipal) {
            caller.refund(caller.principal().reading(), 1);
            throw new Refusal(
                    429,
                    "this principal has " + perPrincipal
                            + " waiting readers on this pod already; close some, or read without waiting");
        }
        pod.take(1);
        exchange.whenDone(() -> pod.give(1));
    }
}
