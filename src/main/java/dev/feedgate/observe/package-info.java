/** What an operator sees: log output, and the ways in which every part reports an outage or shed load. */
@NullMarked
package dev.feedgate.observe;

import org.jspecify.annotations.NullMarked;
