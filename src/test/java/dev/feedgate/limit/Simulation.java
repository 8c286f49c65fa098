package dev.feedgate.limit;

import dev.feedgate.config.LimitSettings;
import dev.feedgate.feed.Limit;
import dev.feedgate.feed.Work;
import dev.feedgate.store.Spending;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Real limiters on a clock that the test moves, with a model of the ledger that answers after a delay. */
final class Simulation {
    private static final long STEP_MICROS = 100;
    private static final long LATENCY_MICROS = 2000;

    final MeterRegistry metrics = new SimpleMeterRegistry();
    final List<Spending> reported = new ArrayList<>();
    final List<RateLimiter> pods;
    boolean ledgerIsUp = true;

    private final Map<String, Double> fullAt = new HashMap<>();
    private final Map<Long, Runnable> scheduled = new HashMap<>();
    private long micros;

    Simulation(int count, Limit limit) {
        LimitSettings settings = new LimitSettings(Map.of(Work.TENANT_READ, limit, Work.KEYSTONE, limit), false);
        pods = Stream.generate(() -> new RateLimiter(settings, () -> micros * 1000, metrics))
                .limit(count)
                .toList();
    }

    Verdict charge(int pod, int cost) {
        return pods.get(pod).charge(Work.TENANT_READ, "client", null, cost);
    }

    /** Sends requests evenly, to the first few pods in turn, and returns how many were allowed. */
    int offer(double perSecond, double seconds, int overPods) {
        int allowed = 0;
        int sent = 0;
        for (long passed = 0; passed < Math.round(seconds * 1e6); passed += STEP_MICROS) {
            for (; sent < (passed + 1) / 1e6 * perSecond; sent++) {
                allowed += charge(sent % overPods, 1).allowed() ? 1 : 0;
            }
            step();
        }
        return allowed;
    }

    void pass(double seconds) {
        offer(0, seconds, 1);
    }

    private void step() {
        micros += STEP_MICROS;
        Optional.ofNullable(scheduled.remove(micros)).ifPresent(Runnable::run);
        // The pods' timers are out of step with each other.
        for (int i = 0; i < pods.size(); i++) {
            RateLimiter pod = pods.get(i);
            if (micros > i * 33_300L
                    && (micros - i * 33_300L) % (RateLimiterVerticle.TICK_MILLIS * 1000) == 0
                    && pod.isDue()) {
                pod.settle(this::send);
            }
        }
    }

    private Future<Map<String, Double>> send(List<Spending> spent) {
        if (!ledgerIsUp) {
            return Future.failedFuture("no database");
        }
        Promise<Map<String, Double>> answer = Promise.promise();
        scheduled.put(micros + LATENCY_MICROS, () -> answer.complete(book(spent)));
        return answer.future();
    }

    private Map<String, Double> book(List<Spending> spent) {
        double now = micros / 1e6;
        reported.addAll(spent);
        for (Spending each : spent) {
            double from = Math.max(now - each.age(), fullAt.getOrDefault(each.bucket(), 0.0));
            fullAt.put(each.bucket(), from + each.seconds());
        }
        return fullAt.entrySet().stream()
                .filter(row -> row.getValue() > now)
                .collect(Collectors.toMap(Map.Entry::getKey, row -> row.getValue() - now));
    }
}
