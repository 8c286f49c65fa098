/**
 * A starting pod's requests to itself, which get its busiest paths compiled before it turns ready. Start at
 * {@link dev.feedgate.warmup.WarmUp}.
 */
@NullMarked
package dev.feedgate.warmup;

import org.jspecify.annotations.NullMarked;
