package dev.feedgate.http.read;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.config.Settings;
import dev.feedgate.feed.Anchor;
import dev.feedgate.feed.Feed;
import dev.feedgate.feed.PageQuery;
import dev.feedgate.format.Format;
import dev.feedgate.page.PageCache;
import dev.feedgate.page.PageKey;
import dev.feedgate.page.RenderedPage;
import dev.feedgate.store.Store;
import dev.feedgate.store.StoreVerticle;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.vertx.core.Vertx;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.NullSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Rounds over a real log, with every turn taking a whole slice, so that the test decides what happens between turns. */
class RoundsTest {
    private static final PodBuilder PODS = TestPod.onNewDatabase();
    private static final Vertx VERTX = Vertx.vertx();
    private static final Store STORE = new Store(VERTX);

    @AutoClose
    private static final TestPod writer = PODS.start();

    private final PageCache pages = new PageCache(VERTX, STORE, 0, new SimpleMeterRegistry());
    private final Deque<Runnable> pauses = new ArrayDeque<>();
    private long now;
    private final TimeSlicer slicer = new TimeSlicer(() -> now, pauses::add, failure -> {
        throw failure;
    });
    private final Rounds rounds = new Rounds(STORE.view(), slicer, new Round.Budget());

    @BeforeAll
    static void followTheLog() {
        Settings settings = Settings.parse(PODS.yaml(), Map.of());
        StoreVerticle verticle =
                new StoreVerticle(VERTX, STORE, settings.database().url(), settings, new SimpleMeterRegistry());
        VERTX.deployVerticle(verticle).await();
        verticle.firstConnected().await();
    }

    @AfterAll
    static void stop() {
        VERTX.close().await();
    }

    @ParameterizedTest
    @NullSource
    @ValueSource(strings = "t1")
    void theReadersOfARoundEndAtOnePositionAndShareAPageWhileTheFeedGrows(String tenant) {
        Feed feed = new Feed(tenant);
        // A pod that is held up for a second reads from the database, which knows no rounds, so this may need a retry.
        await().untilAsserted(() -> {
            long start = publish();
            long last = publish();
            List<RenderedPage> got = new ArrayList<>();
            WaitingReader level = reader(round -> got.add(read(round, feed, start)));
            WaitingReader behind = reader(round -> got.add(read(round, feed, start - 1)));

            rounds.add(feed, List.of(level, behind, level, behind));
            long later = publish();
            rounds.add(feed, List.of(reader(round -> got.add(read(round, feed, last)))));
            finish();

            assertThat(got).doesNotContainNull();
            assertThat(got).extracting(RenderedPage::reached).containsExactly(last, last, last, last, later);
            assertThat(got.get(1).newest()).isEqualTo(got.get(0).newest());
            assertThat(got.get(2)).isSameAs(got.get(0));
            assertThat(got.get(3)).isSameAs(got.get(1));
        });
    }

    @Test
    void aReaderThatIsQueuedAgainInItsTurnWaitsForTheNextRound() {
        List<Round> ofEager = new ArrayList<>();
        List<Round> ofOther = new ArrayList<>();
        WaitingReader eager = reader(round -> {
            ofEager.add(round);
            rounds.add(Feed.WHOLE, List.of(reader(ofEager::add)));
        });

        rounds.add(Feed.WHOLE, List.of(eager, reader(ofOther::add)));
        finish();

        assertThat(ofEager).hasSize(2).doesNotHaveDuplicates();
        assertThat(ofOther).containsExactly(ofEager.get(0));
    }

    @Test
    void aSmallFeedDoesNotWaitForTheRoundOfACrowd() {
        List<String> turns = new ArrayList<>();
        WaitingReader crowd = reader(round -> turns.add("crowd"));

        rounds.add(Feed.WHOLE, List.of(crowd, crowd, crowd, crowd));
        rounds.add(new Feed("t1"), List.of(reader(round -> turns.add("tenant"))));
        finish();

        assertThat(turns).containsExactly("crowd", "crowd", "tenant", "crowd", "crowd");
    }

    /** Returns the new entry's position, once the view shows it. */
    private static long publish() {
        long position = STORE.view().history().head() + 1;
        writer.publish(TestEvent.user("t1"));
        await().until(() -> STORE.view().history().head() == position);
        return position;
    }

    /** Returns null if the page was not in memory. */
    private RenderedPage read(Round round, Feed feed, long after) {
        PageQuery query = new PageQuery(feed, new Anchor.After(after), true, 100, null);
        return round.read(pages, new PageKey(query, PageKey.Shape.FRAMES, Format.JSON, "", 0))
                .result();
    }

    private void finish() {
        while (!pauses.isEmpty()) {
            pauses.remove().run();
        }
        now += TimeSlicer.PAUSE_NANOS;
    }

    private WaitingReader reader(Consumer<Round> turn) {
        return new WaitingReader() {
            @Override
            public void takeTurn(Round round) {
                now += TimeSlicer.SLICE_NANOS;
                turn.accept(round);
            }

            @Override
            public void woken(long quietThrough) {}

            @Override
            public void tick() {}

            @Override
            public void interrupt() {}
        };
    }
}
