package dev.feedgate.bench;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.DoubleStream;

/** The measurements of one side. */
record Series(String name, String unit, List<Reading> readings) {
    static Series of(String name, String unit, DoubleStream values) {
        return new Series(name, unit, values.mapToObj(Reading::of).toList());
    }

    /** Three significant digits. */
    static String figure(double value) {
        BigDecimal rounded = BigDecimal.valueOf(value).round(new MathContext(3));
        return Math.abs(value) >= 1000
                ? "%,d".formatted(rounded.longValue())
                : rounded.stripTrailingZeros().toPlainString();
    }

    Series named(String other) {
        return new Series(other, unit, readings);
    }

    /** Something else that was seen during each reading. */
    Series detail(String key, String itsUnit) {
        return of(
                name,
                itsUnit,
                readings.stream().mapToDouble(reading -> reading.details().get(key)));
    }

    /** More of a rate is better, and less of anything else. */
    boolean isRate() {
        return unit.endsWith("/s");
    }

    double median() {
        return median(values());
    }

    /** The median, and the lowest and highest. */
    String summary() {
        return figure(median()) + " " + unit
                + (readings.size() == 1
                        ? ""
                        : " (" + figure(values().min().orElseThrow()) + "–"
                                + figure(values().max().orElseThrow()) + ")");
    }

    /** The medians of what else was seen; empty if nothing was. */
    String details() {
        return readings.get(0).details().keySet().stream()
                .sorted()
                .map(key -> key + ": " + figure(detail(key, "").median()))
                .collect(Collectors.joining("; "));
    }

    private DoubleStream values() {
        return readings.stream().mapToDouble(Reading::value);
    }

    private static double median(DoubleStream values) {
        double[] sorted = values.sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }
}
