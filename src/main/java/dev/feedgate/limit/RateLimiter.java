package dev.feedgate.limit;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Ticker;
import dev.feedgate.config.LimitSettings;
import dev.feedgate.feed.Limit;
import dev.feedgate.feed.Work;
import dev.feedgate.observe.Shedding;
import dev.feedgate.store.Spending;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The pod's buckets. Any thread charges them directly: a hop over the event bus would cost a third of a cached read. */
public final class RateLimiter {
    private static final int MAX_BUCKETS = 200_000;

    private final LimitSettings settings;
    private final Ticker ticker;
    private final long origin;
    private final Map<Work, ConcurrentHashMap<String, Bucket>> buckets = new EnumMap<>(Work.class);
    private final Map<Work, Counter> overLimit = new EnumMap<>(Work.class);
    private final Shedding shedding;

    public RateLimiter(LimitSettings settings, Ticker ticker, MeterRegistry metrics) {
        this.settings = settings;
        this.ticker = ticker;
        this.origin = ticker.read();
        this.shedding = new Shedding(metrics, "buckets", "too many clients are active on this pod");
        for (Work work : Work.values()) {
            buckets.put(work, new ConcurrentHashMap<>());
            overLimit.put(
                    work,
                    Counter.builder("feedgate.rate.limited")
                            .description("Requests over their limit: refused with 429, or in shadow mode only counted")
                            .tags("work", work.key(), "mode", settings.shadow() ? "shadow" : "enforced")
                            .register(metrics));
        }
        Gauge.builder(
                        "feedgate.rate.buckets",
                        () -> buckets.values().stream().mapToInt(Map::size).sum())
                .description("Token buckets in memory")
                .register(metrics);
    }

    /**
     * Takes the cost from someone's bucket, unless that is more than it holds.
     *
     * @param own their own limit, if they have one
     */
    public Verdict charge(Work work, String who, @Nullable Limit own, int cost) {
        double now = now();
        Bucket bucket = bucket(work, who, now);
        if (bucket == null) {
            throw shedding.refuse();
        }
        Verdict verdict = bucket.charge(own == null ? settings.of(work) : own, cost, now);
        if (verdict.allowed()) {
            return verdict;
        }
        requireNonNull(overLimit.get(work)).increment();
        return settings.shadow()
                ? new Verdict(true, verdict.burst(), verdict.remaining(), verdict.reset(), 0)
                : verdict;
    }

    double now() {
        return (ticker.read() - origin) / 1e9;
    }

    /** Collects what the other pods should hear about, and drops the buckets that are idle. */
    List<Spending> report() {
        double now = now();
        List<Spending> spent = new ArrayList<>();
        buckets.forEach((work, ofWork) -> ofWork.forEach((who, bucket) -> {
            Spending spending = bucket.report(work, who, now);
            if (spending != null && work != Work.KEYSTONE) {
                spent.add(spending);
            } else if (bucket.isIdle(now)) {
                ofWork.remove(who, bucket);
            }
        }));
        return spent;
    }

    /** @param debts for each bucket's name, the seconds until it is full, counted from {@code askedAt} */
    void settle(Map<String, Double> debts, double askedAt) {
        double now = now();
        debts.forEach((name, debt) -> {
            for (Work work : Work.values()) {
                Bucket bucket = name.startsWith(work.key())
                        ? bucket(work, name.substring(work.key().length() + 1), now)
                        : null;
                if (bucket != null) {
                    bucket.settle(askedAt + debt, now);
                }
            }
        });
    }

    /** Null if there is no room for another. */
    private @Nullable Bucket bucket(Work work, String who, double now) {
        ConcurrentHashMap<String, Bucket> ofWork = requireNonNull(buckets.get(work));
        Bucket bucket = ofWork.get(who);
        return bucket != null || ofWork.size() >= MAX_BUCKETS
                ? bucket
                : ofWork.computeIfAbsent(who, absent -> new Bucket(now));
    }
}
