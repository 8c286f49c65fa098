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
import io.vertx.core.Future;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The pod's token buckets. Any thread charges them directly, because a message over the event bus would add a third to
 * the cost of a cached read.
 */
public final class RateLimiter {
    private static final int MAX_BUCKETS = 200_000;

    private final LimitSettings settings;
    private final Ticker ticker;
    private final long origin;
    private final Map<Work, ConcurrentHashMap<String, Bucket>> buckets = new EnumMap<>(Work.class);
    private final Map<Work, Counter> overLimit = new EnumMap<>(Work.class);
    private final Shedding shedding;
    private final Settlement settlement = new Settlement();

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
                            .description("Requests over their limit: refused, or in shadow mode only counted")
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
     * Takes the cost from a client's bucket, unless the bucket holds less than that.
     *
     * @param own the client's own limit, or null to use the configured limit for this kind of work
     */
    public Verdict charge(Work work, String who, @Nullable Limit own, int cost) {
        double now = now();
        Verdict verdict = bucket(work, who, own, now).charge(cost, now);
        if (verdict.allowed()) {
            return verdict;
        }
        requireNonNull(overLimit.get(work)).increment();
        return settings.shadow()
                ? new Verdict(true, verdict.burst(), verdict.remaining(), verdict.reset(), 0)
                : verdict;
    }

    /** Gives back what was charged for a request that turns out to cost nothing. */
    public Verdict refund(Work work, String who, @Nullable Limit own, int cost) {
        double now = now();
        return bucket(work, who, own, now).refund(cost, now);
    }

    /** Whether it is time to {@link #settle}. */
    boolean isDue() {
        return settlement.isDue(now());
    }

    /**
     * Reports this pod's spending and fetches the debts of all pods. A report that fails is not sent again: this pod
     * has already charged the spending to its own buckets, and goes on limiting alone.
     *
     * @param ledger records the spending, and returns the seconds until each account is full, leaving out full accounts
     */
    void settle(Function<List<Spending>, Future<Map<String, Double>>> ledger) {
        ledger.apply(settlement.begin(now()))
                .onComplete(debts -> settlement.end(debts.succeeded() ? debts.result() : Map.of(), now()));
    }

    void dropIdleBuckets() {
        double now = now();
        buckets.values().forEach(ofWork -> ofWork.values().removeIf(bucket -> bucket.isIdle(now)));
    }

    private Bucket bucket(Work work, String who, @Nullable Limit own, double now) {
        Bucket bucket = bucketsOf(work).get(who);
        Limit limit = own == null ? settings.of(work) : own;
        // A static token's limit can change while the pod runs.
        return bucket != null && bucket.limit().equals(limit) ? bucket : open(work, who, limit, now);
    }

    private Bucket open(Work work, String who, Limit limit, double now) {
        if (bucketsOf(work).size() >= MAX_BUCKETS) {
            throw shedding.refuse();
        }
        // The account's name includes the limit, so that a debt run up under one limit does not carry over to the next.
        String account = work.key() + " " + limit.perSecond() + "/" + limit.burst() + " " + who;
        return bucketsOf(work)
                .compute(
                        who,
                        (same, known) -> known != null && known.limit().equals(limit)
                                ? known
                                : new Bucket(account, limit, work == Work.KEYSTONE ? null : settlement, now));
    }

    private ConcurrentHashMap<String, Bucket> bucketsOf(Work work) {
        return requireNonNull(buckets.get(work));
    }

    private double now() {
        return (ticker.read() - origin) / 1e9;
    }
}
