/** Settings and message types: read from YAML and the environment, checked at start, and held as records. */
@NullMarked
package dev.feedgate.config;

import org.jspecify.annotations.NullMarked;
