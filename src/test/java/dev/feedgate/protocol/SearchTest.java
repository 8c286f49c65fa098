package dev.feedgate.protocol;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.protocol.FeedModel.Filter;
import dev.feedgate.protocol.FeedModel.Item;
import dev.feedgate.protocol.FeedModel.Request;
import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SearchTest {
    @AutoClose
    private static final TestPod pod = TestPod.onNewDatabase().start();

    private static List<String> ids;

    @BeforeAll
    static void publish() {
        ids = pod.publish(
                TestEvent.user("Acme").withCategories("Red"),
                TestEvent.token("abc").with("tenantId", "Acme").withCategories("blue"),
                TestEvent.user("Acme")
                        .with("type", "UPDATE")
                        .withProduct("version", "2")
                        .withProduct("updatedAttributes", "GROUPS PASSWORD")
                        .withCategories("red", "BLUE"));
        pod.publish(TestEvent.user("acme").withCategories("red"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            (cat=RED)                                       | 2 0
            (cat=re)                                        | ''
            (AND(cat=red)(cat=blue))                        | 2
            (OR(cat=green)(cat=blue))                       | 2 1
            (NOT(cat=red))                                  | 1
            (NOT(NOT(cat=red)))                             | 2 0
            ' ( and (cat= blue ) (not(OR(cat=red)(cat=x))))'| 1
            +green+blue                                     | 2 1
            ' green blue'                                   | 2 1
            (cat=TID:Acme)                                  | 2 1 0
            (cat=tid:acme)                                  | ''
            (cat=rid:ABC)                                   | 1
            (cat=type:cloudidentity.token.token.delete)     | 1
            (cat=updatedAttributes:PASSWORD)                | 2
            (cat=updatedattributes:groups password)         | 2
            (cat=updatedAttributes:ROLES)                   | ''
            """)
    void aSearchFindsWholeCategories(String search, String expected) {
        Stream<String> found = search("Acme", search).ids().stream().map(id -> String.valueOf(ids.indexOf(id)));
        assertThat(found.collect(Collectors.joining(" "))).isEqualTo(expected);
    }

    @Test
    void aTermIsOnlyEverText() {
        List<String> terms = List.of(
                "it's",
                "it''s",
                "\"quoted\"",
                "back\\",
                "back\\\\",
                "\\'",
                "a & b",
                "a | !b",
                "a:*",
                "a:1A",
                "a",
                "a <-> b",
                "{a,b}",
                "100%",
                "a_b",
                "a+b",
                "f(x)",
                "$1",
                "'); DROP TABLE entry; --",
                "NULL",
                "tab\there",
                "Größe",
                "日本語",
                "😀".repeat(255));
        List<String> published = pod.publishBatch(terms.stream()
                .map(term -> TestEvent.user("odd").withCategories(term))
                .toList());

        for (int i = 0; i < terms.size(); i++) {
            // The other form cannot carry a parenthesis that has no partner.
            String term = terms.get(i);
            Answer page = search("odd", term.contains(");") ? "+" + term : "(cat=" + term + ")");
            assertThat(page.ids()).as(term).containsExactly(published.get(i));
            assertThat(pod.get(page.links().get("last")).ids()).as(term).containsExactly(published.get(i));
        }
        assertThat(search("odd", "(cat=" + "long".repeat(2000) + ")").ids()).isEmpty();
    }

    @Test
    void fiftyTermsAndTenLevelsAreTheMost() {
        assertThat(search("Acme", "(OR" + "(cat=red)".repeat(50) + ")").ids()).hasSize(2);
        assertThat(search("Acme", "(OR" + "(cat=red)".repeat(51) + ")").error(400))
                .contains("50");
        assertThat(search("Acme", "+red".repeat(51)).error(400)).contains("50");
        assertThat(search("Acme", "(NOT".repeat(9) + "(cat=red)" + ")".repeat(9))
                        .ids())
                .hasSize(1);
        assertThat(search("Acme", "(NOT".repeat(10) + "(cat=red)" + ")".repeat(10))
                        .error(400))
                .contains("10 levels");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "red",
                "(cat=red",
                "(cat=)",
                "(AND)",
                "(cat=a)(cat=b)",
                "(NOT(cat=a)(cat=b))",
                "(XOR(cat=a))",
                "+",
                "(cat=a\0)"
            })
    void aSearchThatDoesNotParseIsRefused(String search) {
        assertThat(search("Acme", search).error(400)).startsWith("search");
    }

    /** A search for one entry walks 1000 entries, or 2 for a resource, and then turns to the index. */
    @Test
    void matchesAreFoundOnEitherSideOfTheWalkedWindow() {
        try (TestPod deep =
                TestPod.onNewDatabase().with("database.timeout", "30s").start()) {
            FeedModel model = new FeedModel();
            for (int gap : List.of(0, 999, 1, 2, 1000)) {
                add(deep, model, "t1", gap, "common");
                add(deep, model, "t1", 1, "rare");
                add(deep, model, "t2", 1, "rare");
            }
            List<String> markers = new ArrayList<>(
                    Arrays.asList(null, "last", model.items.get(500).id()));
            model.items.stream()
                    .filter(item -> item.categories().contains("rare"))
                    .forEach(item -> markers.add(item.id()));

            for (Filter filter : List.of(
                    Filter.of("rare"),
                    Filter.of("rid:rare"),
                    Filter.of("common").not())) {
                for (String marker : markers) {
                    for (String tenant : Arrays.asList("t1", null)) {
                        model.check(deep, new Request(tenant, marker, null, true, 1, filter));
                        model.check(deep, new Request(tenant, marker, null, false, 1, filter));
                    }
                }
            }
            for (String marker : markers) {
                model.check(deep, new Request("t1", marker, null, true, 3, Filter.of("rare")));
                model.check(deep, new Request(null, marker, null, false, 4, Filter.of("rid:rare")));
            }
            assertThat(deep.get(FEED + "?limit=2&search=(cat=absent)").ids()).isEmpty();
        }
    }

    private static void add(Client deep, FeedModel model, String tenant, int count, String name) {
        deep.publishBatch(Stream.generate(() ->
                                TestEvent.user(tenant).with("resourceId", name).withCategories(name))
                        .limit(count)
                        .toList())
                .forEach(id -> model.items.add(new Item(id, null, Set.of(tenant), Set.of(name, "rid:" + name))));
    }

    private static Answer search(String tenant, String search) {
        return pod.get(Served.feedOf(tenant) + "?search=" + Served.encoded(search));
    }
}
