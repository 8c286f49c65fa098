/** The commands, which {@link dev.feedgate.cli.Main} lists, and {@link dev.feedgate.cli.Gateway}, which wires a pod. */
@NullMarked
package dev.feedgate.cli;

import org.jspecify.annotations.NullMarked;
