package dev.feedgate.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.feed.Feed;
import dev.feedgate.feed.Names;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import java.util.List;
import java.util.UUID;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class RecentEntriesTest {
    private static final Feed TENANT = new Feed("t1");
    private static final Buffer RENDERING = Buffer.buffer(new byte[5000]);

    /** Room for nine entries. */
    private final RecentEntries recent = new RecentEntries(0, 0, 100_000);

    @Test
    void aPodThatNobodyReadsKeepsOnlyTheNewestCommitUntilSomeoneDoes() {
        LongStream.rangeClosed(1, 20).forEach(this::commit);
        RecentEntries.Slice unread = recent.between(TENANT, 0, Long.MAX_VALUE, 100);
        assertThat(unread.entries()).extracting(LogEntry::position).containsExactly(20L);
        assertThat(unread.completeAfter()).isEqualTo(19);

        LongStream.rangeClosed(21, 23).forEach(this::commit);
        assertThat(recent.between(TENANT, 0, Long.MAX_VALUE, 100).entries())
                .extracting(LogEntry::position)
                .containsExactly(20L, 21L, 22L, 23L);
    }

    private void commit(long position) {
        EntryPosition at = new EntryPosition(position, new UUID(0, position), Instant.EPOCH);
        recent.add(List.of(new LogEntry(at, new Names("t1"), null, "", RENDERING, RENDERING)), 0);
    }
}
