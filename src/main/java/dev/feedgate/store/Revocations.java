package dev.feedgate.store;

import dev.feedgate.format.StoredEvent;
import dev.feedgate.revocation.Revocation;
import dev.feedgate.revocation.RevocationIndex;
import dev.feedgate.revocation.RevocationRule;
import dev.feedgate.store.RevocationTable.Block;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/**
 * Fills one {@link RevocationIndex} from one history of the log: first with all that the log holds, then entry by
 * entry. It stores each block that it has derived, for the pods that start later.
 */
final class Revocations {
    private final RevocationTable table;
    private final RevocationIndex index;
    private final List<Revocation> block = new ArrayList<>();

    Revocations(RevocationTable table, RevocationIndex index) {
        this.table = table;
        this.index = index;
    }

    RevocationIndex index() {
        return index;
    }

    Future<Void> load(long removedThrough, long head) {
        index.removeThrough(removedThrough);
        Promise<Void> loaded = Promise.promise();
        table.blocks(removedThrough, head)
                .onFailure(loaded::fail)
                .onSuccess(blocks -> new Load(blocks, removedThrough, head, loaded).next());
        return loaded.future();
    }

    /** Takes the entry after the last one taken. */
    void follow(EntryPosition at, Instant published, Buffer json) {
        List<Revocation> revoked = RevocationRule.of(StoredEvent.of(json), published, at.position());
        revoked.forEach(index::add);
        block.addAll(revoked);
        if (at.position() % RevocationTable.BLOCK == 0) {
            table.save(at, block);
            block.clear();
        }
    }

    /** Takes an entry of this pod's own ahead of its turn, so that it counts before its publisher is answered. */
    void addEarly(EntryPosition at, Instant published, Buffer json) {
        RevocationRule.of(StoredEvent.of(json), published, at.position()).forEach(index::add);
    }

    /** Walks the log once: by its stored blocks, and by its entries wherever there is none. */
    private final class Load {
        private final Deque<Block> stored;
        private final long head;
        private final Promise<Void> done;
        private long reached;
        private long stillStored;

        Load(List<Block> blocks, long removedThrough, long head, Promise<Void> done) {
            this.stored = new ArrayDeque<>(blocks);
            this.stillStored = blocks.stream().mapToLong(Block::count).sum();
            this.reached = removedThrough;
            this.head = head;
            this.done = done;
        }

        void next() {
            while (!stored.isEmpty() && stored.element().end() - RevocationTable.BLOCK <= reached) {
                Block each = stored.remove();
                reached = each.end();
                stillStored -= each.count();
                block.clear();
                // Later blocks would only push this one out again.
                if (stillStored > index.capacity() && each.latest() < System.currentTimeMillis()) {
                    index.leaveOut(each.latest(), each.end());
                } else if (each.count() > 0) {
                    goOn(table.read(each, index::add));
                    return;
                }
            }
            if (reached >= head) {
                done.complete();
                return;
            }
            long through = stored.isEmpty() ? head : stored.element().end() - RevocationTable.BLOCK;
            goOn(table.events(reached, through).map(events -> {
                events.forEach(event -> follow(event.at(), event.published(), event.json()));
                reached = events.isEmpty()
                        ? through
                        : events.get(events.size() - 1).at().position();
                return events;
            }));
        }

        private void goOn(Future<?> step) {
            step.onFailure(done::fail).onSuccess(taken -> next());
        }
    }
}
