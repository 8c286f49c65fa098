package dev.feedgate.bench;

import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;

/** Two sides measured in turns, so that a drift of the machine falls on both. */
record Comparison(Series gateway, Series baseline) {
    /** @param measure takes the number of seconds */
    record Side(String name, int warmUp, IntFunction<Reading> measure) {
        static Side jvm(Options options, String name, IntFunction<Reading> measure) {
            return new Side(name, options.warmUp, measure);
        }

        /** It has nothing to compile, and each of its runs starts with seconds that do not count. */
        static Side pgbench(IntFunction<Reading> measure) {
            return new Side("pgbench", 1, measure);
        }
    }

    static Comparison run(Options options, String unit, Side gateway, Side baseline) {
        take(baseline, "warm-up", baseline.warmUp(), unit);
        take(gateway, "warm-up", gateway.warmUp(), unit);
        List<Reading> ofGateway = new ArrayList<>();
        List<Reading> ofBaseline = new ArrayList<>();
        for (int round = 1; round <= options.rounds; round++) {
            ofBaseline.add(take(baseline, "round " + round, options.seconds, unit));
            ofGateway.add(take(gateway, "round " + round, options.seconds, unit));
        }
        return new Comparison(
                new Series(gateway.name(), unit, ofGateway), new Series(baseline.name(), unit, ofBaseline));
    }

    Result result(String work, Result.Target target, String method) {
        return new Result(work, gateway, baseline, target, method);
    }

    private static Reading take(Side side, String step, int seconds, String unit) {
        Reading reading = side.measure().apply(seconds);
        System.out.printf("  %-8s %-20s %10s %s%n", step, side.name(), Series.figure(reading.value()), unit);
        return reading;
    }
}
