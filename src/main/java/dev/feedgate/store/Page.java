package dev.feedgate.store;

import dev.feedgate.feed.EntryId;
import dev.feedgate.format.StoredEntry;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a {@link dev.feedgate.feed.PageQuery}, from one snapshot of the database.
 *
 * @param entries newest first
 * @param older the newest matching entry that is older than the page
 * @param full whether the page stopped at its limit, or its size cap, rather than at the feed's end
 * @param start the position that the page was counted from
 * @param reached for a forward page, the position up to which it leaves nothing out
 * @param newestShown the position of the newest entry; 0 if there is none
 * @param head the log's newest position in the snapshot
 * @param removedThrough how far retention had come in the snapshot
 * @param oldestUsed the oldest position that the page shows, links to or starts from
 */
public record Page(
        List<StoredEntry> entries,
        @Nullable EntryId older,
        boolean full,
        long start,
        long reached,
        long newestShown,
        long head,
        long removedThrough,
        long oldestUsed) {}
