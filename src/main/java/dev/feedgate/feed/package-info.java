/** The vocabulary of the feed: entries, message types, queries and their rules. No Vert.x and no I/O. */
@NullMarked
package dev.feedgate.feed;

import org.jspecify.annotations.NullMarked;
