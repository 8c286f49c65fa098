package dev.feedgate.protocol;

import static dev.feedgate.support.Client.FEED;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.feedgate.support.Answer;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.net.URLEncoder;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/** The addresses that a pod serves, and the parts of a served JSON entry. */
final class Served {
    private Served() {}

    static String encoded(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }

    /** With null, the whole feed. */
    static String feedOf(String tenant) {
        return tenant == null ? FEED : FEED + "/" + encoded(tenant);
    }

    static String entryOf(String id) {
        return FEED + "/entries/" + id;
    }

    /** The marker in a page's link; null if it has no such link. */
    static String marker(Answer page, String rel) {
        String link = page.links().get(rel);
        return link == null ? null : link.replaceFirst(".*[?&]marker=([^&]*).*", "$1");
    }

    static List<String> newestFirst(List<String> ids) {
        List<String> reversed = new ArrayList<>(ids);
        Collections.reverse(reversed);
        return reversed;
    }

    static JsonObject event(JsonObject entry) {
        return entry.getJsonObject("content").getJsonObject("event");
    }

    static JsonObject product(JsonObject entry) {
        return event(entry).getJsonObject("product");
    }

    static List<String> terms(JsonObject entry) {
        JsonArray categories = entry.getJsonArray("category");
        return IntStream.range(0, categories.size())
                .mapToObj(i -> categories.getJsonObject(i).getString("term"))
                .toList();
    }

    /** The entry without what differs between two publications of the same content. */
    static JsonObject content(JsonObject entry) {
        JsonObject content = new JsonObject(entry.encode().replace(event(entry).getString("id"), "id"));
        content.remove("updated");
        content.remove("published");
        return content;
    }
}
