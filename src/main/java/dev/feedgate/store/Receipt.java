package dev.feedgate.store;

import java.time.Instant;
import java.util.List;

/**
 * The outcome of a committed append.
 *
 * @param stored for each entry, whether it was new
 */
public record Receipt(List<Boolean> stored, Instant published) {}
