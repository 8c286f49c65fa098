/** Reads of pages, entries and the catalog; long polls and streams. Start at {@link dev.feedgate.http.read.ReadHandler}. */
@NullMarked
package dev.feedgate.http.read;

import org.jspecify.annotations.NullMarked;
