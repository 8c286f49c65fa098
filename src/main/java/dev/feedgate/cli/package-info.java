/** The commands, and the wiring that makes a gateway of the other packages. */
@NullMarked
package dev.feedgate.cli;

import org.jspecify.annotations.NullMarked;
