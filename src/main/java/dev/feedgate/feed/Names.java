package dev.feedgate.feed;

import java.util.Arrays;
import java.util.Collection;
import java.util.List;

/**
 * Tenants or search keys, packed into one string. A batch can hold a million names, and a string for each would fill
 * the heap.
 *
 * @param joined the names with {@link #SEPARATOR} between them
 */
public record Names(String joined) {
    /** No name can contain this character, because XML cannot carry it. */
    public static final String SEPARATOR = "\u001F";

    public static Names of(Collection<String> names) {
        return new Names(String.join(SEPARATOR, names));
    }

    public List<String> unpack() {
        return joined.isEmpty() ? List.of() : Arrays.asList(joined.split(SEPARATOR, -1));
    }
}
