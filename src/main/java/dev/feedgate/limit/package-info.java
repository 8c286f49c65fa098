/**
 * Token buckets that each pod charges in memory and settles with the other pods through the store. Start at
 * {@link dev.feedgate.limit.RateLimiter}.
 */
@NullMarked
package dev.feedgate.limit;

import org.jspecify.annotations.NullMarked;
