/**
 * Connections to PostgreSQL: pools, pipelining, deadlines and errors. It knows nothing of entries. Start at
 * {@link dev.feedgate.store.postgres.ConnectionPool}.
 */
@NullMarked
package dev.feedgate.store.postgres;

import org.jspecify.annotations.NullMarked;
