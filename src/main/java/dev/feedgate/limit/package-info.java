/** Token buckets that each pod charges in place and settles with the other pods through the store. */
@NullMarked
package dev.feedgate.limit;

import org.jspecify.annotations.NullMarked;
