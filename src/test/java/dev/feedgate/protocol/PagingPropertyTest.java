package dev.feedgate.protocol;

import dev.feedgate.protocol.FeedModel.Filter;
import dev.feedgate.protocol.FeedModel.Item;
import dev.feedgate.protocol.FeedModel.Request;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.lifecycle.AfterContainer;

/** The feed grows between the tries, and earlier requests come again, so cached pages are held to the model too. */
class PagingPropertyTest {
    private static final List<String> TENANTS = List.of("t1", "t2", "t3");
    private static final List<String> CATEGORIES = List.of("red", "green", "blue", "rid:one");

    private static final TestPod pod = TestPod.onNewDatabase().start();
    private static final FeedModel model = new FeedModel();
    private static final List<Request> asked = new ArrayList<>();

    @AfterContainer
    static void stop() {
        pod.close();
    }

    @Property(seed = "4287", tries = 300, shrinking = ShrinkingMode.OFF)
    void everyPageIsTheOneThatTheModelGives(@ForAll Random random) {
        if (model.items.isEmpty() || random.nextInt(10) == 0) {
            publishSome(random);
        }
        asked.add(request(random));
        model.check(pod, asked.get(asked.size() - 1));
        model.check(pod, pick(random, asked));
    }

    private static void publishSome(Random random) {
        Map<TestEvent, Item> batch = new LinkedHashMap<>();
        for (int left = 1 + random.nextInt(4); left > 0; left--) {
            List<String> tenants = some(random, TENANTS);
            List<String> categories = some(random, CATEGORIES);
            boolean hidden = random.nextInt(10) == 0;
            TestEvent event = TestEvent.token(categories.contains("rid:one") ? "one" : "other")
                    .withProduct("tenants", String.join(" ", tenants))
                    .withCategories(categories.toArray(String[]::new))
                    .withCategories(hidden ? "cloudfeeds:private" : "open");
            batch.put(
                    event, new Item(event.id(), null, hidden ? Set.of() : Set.copyOf(tenants), Set.copyOf(categories)));
        }
        pod.publishBatch(List.copyOf(batch.keySet()));
        for (Item item : batch.values()) {
            Instant published = pod.get(Served.entryOf(item.id())).entry().getInstant("published");
            model.items.add(new Item(item.id(), published, item.tenants(), item.categories()));
        }
    }

    private static Request request(Random random) {
        Item item = pick(random, model.items);
        int anchor = random.nextInt(8);
        String marker = anchor < 4 ? item.id() : anchor == 4 ? "last" : null;
        Instant time = anchor > 5
                ? item.published().plusNanos(pick(random, List.of(0, 0, 1, -1, 1_000_000, -1_000_000)))
                : null;
        return new Request(
                random.nextInt(3) == 0 ? null : pick(random, TENANTS),
                marker,
                time,
                random.nextBoolean(),
                pick(random, List.of(1, 2, 3, 7, 25, 1000)),
                random.nextBoolean() ? Filter.NONE : filter(random, 3));
    }

    private static Filter filter(Random random, int depth) {
        return switch (depth == 0 ? 0 : random.nextInt(5)) {
            case 2 -> filter(random, depth - 1).and(filter(random, depth - 1));
            case 3 -> filter(random, depth - 1).or(filter(random, depth - 1));
            case 4 -> filter(random, depth - 1).not();
            default -> Filter.of(pick(random, CATEGORIES));
        };
    }

    private static <T> T pick(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static List<String> some(Random random, List<String> choices) {
        return choices.stream().filter(each -> random.nextInt(5) < 2).toList();
    }
}
