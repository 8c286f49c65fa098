package dev.feedgate.campaign;

import java.util.Locale;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A count for each value of an enum. Any thread may add to it. */
final class Tally<K extends Enum<K>> {
    private final K[] keys;
    private final AtomicLongArray counts;

    Tally(Class<K> type) {
        keys = type.getEnumConstants();
        counts = new AtomicLongArray(keys.length);
    }

    void add(K key, long count) {
        counts.addAndGet(key.ordinal(), count);
    }

    long get(K key) {
        return counts.get(key.ordinal());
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
