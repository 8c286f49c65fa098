package dev.feedgate.http.check;

import dev.feedgate.auth.Check;
import dev.feedgate.auth.Verdict;
import dev.feedgate.feed.Refusal;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;

/** Finds a check by its name, and counts the verdicts that it gives on one route. Any thread may use it. */
final class CountedChecks {
    record Counted(Check check, Counter allowed, Counter refused, Counter unavailable) {
        void count(Verdict verdict) {
            (verdict instanceof Verdict.Good ? allowed : verdict instanceof Verdict.Refused ? refused : unavailable)
                    .increment();
        }
    }

    private final Map<String, Counted> checks = new HashMap<>();

    CountedChecks(Collection<Check> all, String metric, String description, MeterRegistry metrics) {
        for (Check check : all) {
            String name = check.settings().name();
            Function<String, Counter> counter = outcome -> Counter.builder(metric)
                    .description(description)
                    .tags("check", name, "outcome", outcome)
                    .register(metrics);
            checks.put(
                    name,
                    new Counted(
                            check, counter.apply("allowed"), counter.apply("refused"), counter.apply("unavailable")));
        }
    }

    Counted named(String name) {
        Counted check = checks.get(name);
        if (check == null) {
            throw noSuchCheck();
        }
        return check;
    }

    static Refusal noSuchCheck() {
        return new Refusal(404, "no check has this name; the setting checks lists them");
    }
}
