@NullMarked
package dev.feedgate.k6;

import org.jspecify.annotations.NullMarked;
