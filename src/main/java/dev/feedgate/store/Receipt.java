package dev.feedgate.store;

import java.time.Instant;
import java.util.List;
import java.util.Set;

/**
 * The outcome of a committed append.
 *
 * @param stored for each entry, whether it was new
 * @param differing the indexes of the entries whose id is already stored with a different event
 */
public record Receipt(List<Boolean> stored, Set<Integer> differing, Instant published) {}
