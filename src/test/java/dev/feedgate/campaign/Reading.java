package dev.feedgate.campaign;

import java.util.List;

/**
 * What one reader was given.
 *
 * @param seen the entries' numbers, in the order of their arrival
 * @param starts each time that it read from {@code marker=last}: at its beginning, and after each 404
 * @param complete false for a reader that stopped before the last entry
 */
@SuppressWarnings("ArrayRecordComponent")
record Reading(int[] seen, List<Start> starts, boolean complete) {
    /**
     * Times are in epoch milliseconds.
     *
     * @param index how many entries the reader had seen before
     * @param refusedAt when the 404 arrived; unused at the reader's beginning
     * @param resumedAt when the next entry arrived
     */
    record Start(int index, long refusedAt, long resumedAt) {}
}
