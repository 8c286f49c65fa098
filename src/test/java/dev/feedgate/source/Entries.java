package dev.feedgate.source;

import static dev.feedgate.support.Client.FEED;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.TestDatabase;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.awaitility.core.ConditionFactory;

/** Reads what a source has put into a feed, oldest first. */
public final class Entries {
    private Entries() {}

    public static ConditionFactory patiently() {
        return Awaitility.await().atMost(Duration.ofSeconds(30)).pollInterval(Duration.ofMillis(25));
    }

    /** @param target a feed's path, with a query */
    public static List<JsonObject> events(Client pod, String target) {
        List<JsonObject> events = new ArrayList<>();
        for (String url = target + "&limit=1000"; url != null; ) {
            Answer page = pod.get(url).expect(200);
            page.entries()
                    .forEach(entry -> events.add(entry.getJsonObject("content").getJsonObject("event")));
            url = page.links().get("next");
        }
        Collections.reverse(events);
        return events;
    }

    public static List<JsonObject> about(Client pod, String resource) {
        return events(pod, FEED + "?search=(cat=rid:" + resource + ")");
    }

    /** Waits until the feed has just these entries about the resource, each as {@link #gist} puts it. */
    public static List<JsonObject> await(Client pod, String resource, String... gists) {
        patiently()
                .untilAsserted(() ->
                        assertThat(about(pod, resource)).map(Entries::gist).containsExactly(gists));
        return about(pod, resource);
    }

    /** Does what retention does in the end, whichever pod's retention that is. */
    public static void expireAll(TestDatabase database) {
        patiently().until(() -> {
            database.execute("SELECT expire_entries(0, 100000)");
            return database.value("SELECT count(*) FROM entry").equals("0");
        });
    }

    public static List<String> resources(Client pod, String feed) {
        return events(pod, feed + "?search=").stream()
                .map(event -> event.getString("resourceId"))
                .toList();
    }

    /** Such as {@code TRR_USER}, {@code SESSION web} or {@code UPDATE ROLES}. */
    public static String gist(JsonObject event) {
        JsonObject product = event.getJsonObject("product");
        String type = product.getString("resourceType");
        return Stream.of(
                        type.equals("USER") ? event.getString("type") : product.getString("by", type),
                        product.getString("client"),
                        product.getString("updatedAttributes"))
                .filter(Objects::nonNull)
                .collect(joining(" "));
    }

    public static String product(JsonObject event, String attribute) {
        return event.getJsonObject("product").getString(attribute);
    }
}
