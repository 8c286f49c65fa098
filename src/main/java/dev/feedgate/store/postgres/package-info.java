/**
 * Connections to PostgreSQL: pools, pipelining, deadlines and errors. This package knows nothing of entries. Start at
 * {@link dev.feedgate.store.postgres.ConnectionPool}.
 */
@NullMarked
package dev.feedgate.store.postgres;

import org.jspecify.annotations.NullMarked;
