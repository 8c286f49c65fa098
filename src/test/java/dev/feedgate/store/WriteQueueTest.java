package dev.feedgate.store;

import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.Names;
import dev.feedgate.format.PreparedEntry;
import dev.feedgate.store.WriteQueue.Pending;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import java.util.Collections;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class WriteQueueTest {
    private static final PreparedEntry ENTRY = new PreparedEntry(
            new EntryId(new UUID(0, 1)), Buffer.buffer("x"), Buffer.buffer("j"), new Names(""), new Names(""), null);

    private final AtomicInteger wakeUps = new AtomicInteger();
    private final WriteQueue queue = new WriteQueue(10, wakeUps::incrementAndGet);

    @Test
    void theWriterIsWokenOnlyOnceItHasFoundNothingToDo() {
        List<Pending> sent = List.of(batch(1), batch(2), batch(3));
        queue.offer(sent.get(0));
        queue.offer(sent.get(1));
        assertThat(queue.takeGroup()).isEqualTo(sent.subList(0, 2));
        assertThat(queue.isIdle()).isFalse();

        queue.offer(sent.get(2));
        assertThat(queue.takeGroup()).containsExactly(sent.get(2));
        assertThat(wakeUps).hasValue(1);

        assertThat(queue.takeGroup()).isEmpty();
        assertThat(queue.isIdle()).isTrue();
        queue.offer(batch(1));
        assertThat(wakeUps).hasValue(2);
    }

    @Test
    void onlyAnEmptyQueueTakesMoreThanItsBound() {
        assertThat(queue.offer(batch(11))).isTrue();
        assertThat(queue.offer(batch(1))).isFalse();
        assertThat(queue.takeAll()).hasSize(1);

        assertThat(queue.offer(batch(9))).isTrue();
        assertThat(queue.offer(batch(2))).isFalse();
        assertThat(queue.offer(batch(1))).isTrue();
        assertThat(queue.entries()).isEqualTo(10);
    }

    @Test
    void aGroupThatIsRetriedComesFirstAndOnePublishAtATime() {
        queue.offer(batch(1));
        queue.offer(batch(2));
        List<Pending> failed = queue.takeGroup();
        queue.offer(batch(3));
        queue.offer(batch(4));

        queue.retryAlone(failed);

        assertThat(nextSizes()).containsExactly(1);
        assertThat(nextSizes()).containsExactly(2);
        assertThat(nextSizes()).containsExactly(3, 4);
        assertThat(queue.entries()).isZero();
    }

    private List<Integer> nextSizes() {
        return queue.takeGroup().stream()
                .map(pending -> pending.entries().size())
                .toList();
    }

    private static Pending batch(int entries) {
        return new Pending(Collections.nCopies(entries, ENTRY), Promise.promise(), false);
    }
}
