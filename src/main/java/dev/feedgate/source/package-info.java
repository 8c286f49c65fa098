/**
 * Turns the events of identity servers into entries. A {@link dev.feedgate.source.Source} only fetches and translates;
 * the rest of this package owns the lease, the stored place, retries and metrics. Start at {@link
 * dev.feedgate.source.SourceVerticle}, on whose event loop all of it runs.
 */
@NullMarked
package dev.feedgate.source;

import org.jspecify.annotations.NullMarked;
