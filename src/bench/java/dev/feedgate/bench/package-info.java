/** The benchmark that {@code src/bench/run} starts. {@link dev.feedgate.bench.Scenario} lists what it measures. */
@NullMarked
package dev.feedgate.bench;

import org.jspecify.annotations.NullMarked;
