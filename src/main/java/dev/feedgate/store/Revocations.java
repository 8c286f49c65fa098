package dev.feedgate.store;

import dev.feedgate.format.StoredEvent;
import dev.feedgate.revocation.Revocation;
import dev.feedgate.revocation.RevocationIndex;
import dev.feedgate.revocation.RevocationRule;
import dev.feedgate.store.RevocationTable.Block;
import dev.feedgate.store.RevocationTable.Event;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * Fills one {@link RevocationIndex} from one history of the log: first with all that the database holds, then entry by
 * entry. On the way it stores a summary of each complete block of entries, so that later pods start quickly.
 *
 * <p>Loading misses no revocation, although it takes many queries and retention goes on meanwhile. Retention removes an
 * entry in the same transaction in which it either copies the entry to {@code kept_revocation} or moves the token cutoff
 * past the entry's time. The kept entries are read after the log, and the cutoff is read last.
 */
final class Revocations {
    private final RevocationTable table;
    private final RevocationIndex index;

    /** What the entries of the current block revoke, and how many of its entries were seen. */
    private final List<Revocation> block = new ArrayList<>();

    private long blockNumber = -1;
    private int blockEntries;

    Revocations(RevocationTable table, RevocationIndex index) {
        this.table = table;
        this.index = index;
    }

    RevocationIndex index() {
        return index;
    }

    Future<Void> load(LogTail tail) {
        long head = tail.head().position();
        index.removeThrough(tail.removedThrough(), tail.tokenCutoff());
        Promise<Void> loaded = Promise.promise();
        table.blocks(tail.removedThrough(), head)
                .onFailure(loaded::fail)
                .onSuccess(blocks -> new Load(blocks, tail.removedThrough(), head, loaded).next());
        return loaded.future()
                .compose(read -> table.tokenCutoff())
                .andThen(cutoff -> {
                    if (cutoff.succeeded()) {
                        index.removeThrough(tail.removedThrough(), cutoff.result());
                    }
                })
                .mapEmpty();
    }

    /** Indexes one entry. Call it for every position, in order. */
    void follow(EntryPosition at, Buffer json) {
        long number = (at.position() - 1) / RevocationTable.BLOCK;
        if (number != blockNumber) {
            blockNumber = number;
            blockEntries = 0;
            block.clear();
        }
        block.addAll(add(at, json));
        // A block that retention has cut into gets no summary, since a restore could bring its first entries back.
        if (++blockEntries == RevocationTable.BLOCK) {
            table.save(at, block);
        }
    }

    /** Indexes an entry out of order, such as this pod's own, which has to count before its publisher is answered. */
    List<Revocation> add(EntryPosition at, Buffer json) {
        List<Revocation> revoked = RevocationRule.of(StoredEvent.of(json), at.published(), at.position());
        revoked.forEach(index::add);
        return revoked;
    }

    /** Walks the log once, by summaries where there are any and else by entries, and then reads the kept entries. */
    private final class Load {
        private final Deque<Block> summaries;
        private final long head;
        private final Promise<Void> done;
        private long reached;

        /** How many revocations in the remaining summaries are sure to take room in the index. */
        private long stillToCome;

        Load(List<Block> blocks, long removedThrough, long head, Promise<Void> done) {
            this.summaries = new ArrayDeque<>(blocks);
            this.stillToCome = blocks.stream().mapToLong(this::roomFor).sum();
            this.reached = removedThrough;
            this.head = head;
            this.done = done;
        }

        void next() {
            while (!summaries.isEmpty() && summaries.element().end() - RevocationTable.BLOCK <= reached) {
                Block each = summaries.remove();
                reached = each.end();
                stillToCome -= roomFor(each);
                // Reading this block would be wasted if the later ones push it out of the index again.
                if (stillToCome > index.capacity() && each.latest() < System.currentTimeMillis()) {
                    index.leaveOut(each.latest());
                } else if (each.count() > 0) {
                    table.read(each, index::add).onFailure(done::fail).onSuccess(read -> next());
                    return;
                }
            }
            if (reached >= head) {
                nextKept(0);
                return;
            }
            long through = summaries.isEmpty() ? head : summaries.element().end() - RevocationTable.BLOCK;
            table.events(reached, through)
                    .map(events -> {
                        events.forEach(event -> follow(event.at(), event.json()));
                        return events.isEmpty() ? through : lastPosition(events);
                    })
                    .onFailure(done::fail)
                    .onSuccess(position -> {
                        reached = position;
                        next();
                    });
        }

        private void nextKept(long after) {
            table.keptEvents(after, head)
                    .map(events -> {
                        events.forEach(event -> add(event.at(), event.json()));
                        return events;
                    })
                    .onFailure(done::fail)
                    .onSuccess(events -> {
                        if (events.isEmpty()) {
                            done.complete();
                        } else {
                            nextKept(lastPosition(events));
                        }
                    });
        }

        private long roomFor(Block summary) {
            return index.takesAllBetween(summary.earliest(), summary.latest()) ? summary.count() : 0;
        }

        private static long lastPosition(List<Event> events) {
            return events.get(events.size() - 1).at().position();
        }
    }
}
