package dev.feedgate.page;

import dev.feedgate.feed.Anchor;
import dev.feedgate.feed.Feed;
import dev.feedgate.feed.PageQuery;
import dev.feedgate.store.Page;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;

/** The URLs of one feed. */
public final class Links {
    public static final String FEED_PATH = "/identity/events";

    /**
     * The longest {@code Link} header that is sent. By default nginx accepts 4 KiB of headers, and treats more as a
     * failure of the pod. Links are ASCII, so their length is their size.
     */
    private static final int MAX_HEADER_BYTES = 3000;

    private Links() {}

    public static String feed(String baseUrl, Feed feed) {
        return baseUrl + FEED_PATH + (feed.tenant() == null ? "" : "/" + PercentEncoding.encode(feed.tenant()));
    }

    /** Returns a page's links by relation. They are built from the parsed query, so equal queries get equal links. */
    static Map<String, String> ofPage(String feedUrl, PageQuery query, int waitSeconds, Page page) {
        String rest = "limit=" + query.limit() + "&search="
                + (query.search() == null
                        ? ""
                        : PercentEncoding.encode(query.search().text())) + "&direction=";
        String wait = waitSeconds == 0 ? "" : "&wait=" + waitSeconds;
        Map<String, String> links = new LinkedHashMap<>();
        links.put("current", feedUrl);
        links.put(
                "self",
                feedUrl + "?" + parameter(query.anchor()) + rest + (query.forward() ? "forward" : "backward") + wait);
        if (page.older() != null) {
            links.put("next", feedUrl + "?marker=" + page.older() + "&" + rest + "backward");
        }
        if (!page.entries().isEmpty()) {
            links.put("previous", feedUrl + "?marker=" + page.entries().get(0).id() + "&" + rest + "forward" + wait);
        }
        if (query.anchor() instanceof Anchor.Head) {
            links.put("last", feedUrl + "?marker=last&" + rest + "backward");
        }
        return links;
    }

    /**
     * Returns the {@code Link} header, which repeats the paging links. It is empty if there are none or they are too
     * long.
     */
    static String header(Map<String, String> links) {
        StringJoiner header = new StringJoiner(", ");
        for (String rel : List.of("next", "previous")) {
            if (links.containsKey(rel)) {
                header.add("<" + links.get(rel) + ">; rel=\"" + rel + "\"");
            }
        }
        return header.length() > MAX_HEADER_BYTES ? "" : header.toString();
    }

    private static String parameter(Anchor anchor) {
        if (anchor instanceof Anchor.Marker marker) {
            return "marker=" + marker.id() + "&";
        }
        if (anchor instanceof Anchor.Time time) {
            return "startingAt=" + time.time() + "&";
        }
        return anchor instanceof Anchor.Last ? "marker=last&" : "";
    }
}
