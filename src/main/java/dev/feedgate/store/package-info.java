/**
 * The log in PostgreSQL, and the only package with SQL. {@link dev.feedgate.store.Store} and
 * {@link dev.feedgate.store.LogView} may be used from any thread; all else runs on the store verticle's event loop.
 */
@NullMarked
package dev.feedgate.store;

import org.jspecify.annotations.NullMarked;
