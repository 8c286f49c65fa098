package dev.feedgate.bench;

import java.util.Map;

/** One measurement, and by name what else was seen during it. */
record Reading(double value, Map<String, Double> beside) {
    static Reading of(double value) {
        return new Reading(value, Map.of());
    }
}
