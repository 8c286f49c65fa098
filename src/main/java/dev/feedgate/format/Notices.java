package dev.feedgate.format;

import dev.feedgate.feed.Element;
import dev.feedgate.feed.Text;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;

/** The documents that hold no entries: an error, the catalog, and the outcome of a batch. */
public final class Notices {
    private static final String ERROR_NAMESPACE = "http://abdera.apache.org";

    private Notices() {}

    public static Body error(Format format, int status, String message) {
        // The message may quote a character that was refused because XML cannot carry it.
        StringBuilder fit = new StringBuilder();
        message.codePoints().forEach(c -> fit.appendCodePoint(Text.fitsXml(c) ? c : '?'));
        return Body.of(
                format == Format.XML
                        ? Documents.DECLARATION + "<error xmlns=\"" + ERROR_NAMESPACE + "\"><code>" + status
                                + "</code><message>" + Escape.xml(fit.toString()) + "</message></error>\n"
                        : "{\"error\":{\"@type\":\"" + ERROR_NAMESPACE + "\",\"code\":\"" + status + "\",\"message\":\""
                                + Escape.json(fit.toString()) + "\"}}\n");
    }

    public static Body catalog(Format format, String feedUrl) {
        return Body.of(
                format == Format.XML
                        ? Documents.DECLARATION + "<service xmlns=\"http://www.w3.org/2007/app\" xmlns:atom=\""
                                + Element.ATOM
                                + "\"><workspace><atom:title>identity_events</atom:title><collection href=\""
                                + Escape.xml(feedUrl)
                                + "\"><atom:title>identity_events</atom:title></collection></workspace></service>\n"
                        : "{\"service\":{\"workspace\":[{\"title\":\"identity_events\",\"collection\":{\"href\":\""
                                + Escape.json(feedUrl) + "\",\"title\":\"identity_events\"}}]}}\n");
    }

    /**
     * Renders the outcome of a batch.
     *
     * @param stored for each entry, whether it was new
     * @param differing the indexes of the entries whose id is already stored with a different event
     */
    public static Body results(List<PreparedEntry> entries, List<Boolean> stored, Set<Integer> differing) {
        StringJoiner results = new StringJoiner(",", "{\"results\":[", "]}\n");
        for (int i = 0; i < entries.size(); i++) {
            results.add("{\"id\":\"" + entries.get(i).id() + "\",\"status\":" + (stored.get(i) ? 201 : 409)
                    + (differing.contains(i) ? ",\"differs\":true}" : "}"));
        }
        return Body.of(results.toString());
    }
}
