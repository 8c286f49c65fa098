package dev.feedgate.bench;

import static java.util.Objects.requireNonNull;

import dev.feedgate.bench.Result.Target;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** Sides measured in turns, in the opposite order each round, so that a drift of the machine falls on all. */
record Comparison(
        Series gateway, @Nullable Series baseline, @Nullable Series beside) {
    /**
     * @param warmUp seconds of a first turn that does not count; 0 for none
     * @param pod what {@code --jfr} records
     * @param measure takes the number of seconds
     */
    record Side(String name, int warmUp, @Nullable GatewayPod pod, IntFunction<Reading> measure) {
        static Side of(GatewayPod pod, IntFunction<Reading> measure) {
            return new Side(pod.jar().name(), pod.nextWarmUp(), pod, measure);
        }

        static Side cold(String name, IntFunction<Reading> measure) {
            return new Side(name, 0, null, measure);
        }

        /** It has little code to compile. */
        static Side bare(Options options, String name, IntFunction<Reading> measure) {
            return new Side(name, (options.warmUp + 1) / 2, null, measure);
        }

        Side named(String other) {
            return new Side(other, warmUp, pod, measure);
        }
    }

    /** @param jars the current jar's side, and then that of the jar beside it, if it takes part */
    static Comparison run(Rig rig, String unit, List<Side> jars, @Nullable Side baseline) {
        return run(rig, rig.options.rounds, unit, jars, baseline);
    }

    static Comparison run(Rig rig, int rounds, String unit, List<Side> jars, @Nullable Side baseline) {
        List<Side> order = new ArrayList<>(jars);
        if (baseline != null) {
            order.add(0, baseline);
        }
        IdentityHashMap<Side, Series> series = new IdentityHashMap<>();
        for (Side side : order) {
            series.put(side, new Series(side.name(), unit, new ArrayList<>()));
            if (side.warmUp() > 0) {
                take(side, "warm-up", side.warmUp(), unit);
            }
        }
        GatewayPod recorded = rig.options.jfr ? jars.get(0).pod() : null;
        if (recorded != null) {
            recorded.jcmd("JFR.start", "name=rounds", "settings=profile");
        }
        for (int round = 1; round <= rounds; round++) {
            for (Side side : order) {
                series.get(side).readings().add(take(side, "round " + round, rig.options.seconds, unit));
            }
            Collections.reverse(order);
        }
        if (recorded != null) {
            recorded.jcmd("JFR.stop", "name=rounds", "filename=" + rig.scenario() + ".jfr");
        }
        return new Comparison(
                requireNonNull(series.get(jars.get(0))),
                series.get(baseline),
                jars.size() > 1 ? series.get(jars.get(1)) : null);
    }

    /** Something else that was seen in the jars' turns. */
    Comparison detail(String key, String unit) {
        return new Comparison(gateway.detail(key, unit), null, beside == null ? null : beside.detail(key, unit));
    }

    Comparison against(@Nullable Series other) {
        return new Comparison(gateway, other, beside);
    }

    Result result(String work, @Nullable Target target, String method) {
        return new Result(work, gateway, baseline, beside, target, Result.USUAL_TOLERANCE, method);
    }

    private static Reading take(Side side, String step, int seconds, String unit) {
        Reading reading = side.measure().apply(seconds);
        System.out.printf("  %-8s %-20s %10s %s%n", step, side.name(), Series.figure(reading.value()), unit);
        return reading;
    }
}
