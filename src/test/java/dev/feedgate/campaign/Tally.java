package dev.feedgate.campaign;

import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A count for each value of an enum. Any thread may add to it. */
final class Tally<K extends Enum<K>> {
    private final K[] keys;
    private final Map<K, Long> counts = new ConcurrentHashMap<>();

    Tally(Class<K> type) {
        keys = type.getEnumConstants();
    }

    void add(K key, long count) {
        counts.merge(key, count, Long::sum);
    }

    long get(K key) {
        return counts.getOrDefault(key, 0L);
    }

    long total() {
        return Stream.of(keys).mapToLong(this::get).sum();
    }

    @Override
    public String toString() {
        return Stream.of(keys)
                .map(key -> String.format(
                        Locale.ROOT,
                        "%,12d %s%n",
                        get(key),
                        key.name().toLowerCase(Locale.ROOT).replace('_', ' ')))
                .collect(Collectors.joining());
    }
}
