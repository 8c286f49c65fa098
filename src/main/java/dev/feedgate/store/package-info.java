/**
 * The log in PostgreSQL. No other package has SQL. {@link dev.feedgate.store.Store}, {@link dev.feedgate.store.LogView}
 * and the history that the view shows may be used from any thread. Everything else runs on the store verticle's event
 * loop, unless its comment says otherwise.
 */
@NullMarked
package dev.feedgate.store;

import org.jspecify.annotations.NullMarked;
