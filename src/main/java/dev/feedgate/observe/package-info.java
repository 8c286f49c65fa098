/** What an operator sees: the log, the metrics, and the helpers with which every part reports outages and shed load. */
@NullMarked
package dev.feedgate.observe;

import org.jspecify.annotations.NullMarked;
