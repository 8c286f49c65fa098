package dev.feedgate.bench;

import java.util.HashMap;
import java.util.Map;

/** One measurement, and by name what else was seen during it. */
record Reading(double value, Map<String, Double> details) {
    static Reading of(double value) {
        return new Reading(value, Map.of());
    }

    Reading with(String key, double seen) {
        Map<String, Double> more = new HashMap<>(details);
        more.put(key, seen);
        return new Reading(value, more);
    }
}
