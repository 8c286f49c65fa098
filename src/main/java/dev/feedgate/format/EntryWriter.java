package dev.feedgate.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.feedgate.feed.Element;
import io.vertx.core.buffer.Buffer;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Completes stored entries for one feed, by putting the self link in place of {@link PreparedEntry#GAP} and adding the
 * times.
 */
final class EntryWriter {
    /** The most bytes that {@link #write} adds to a stored entry, not counting the feed's URL. */
    private static final int ADDED_BYTES = 340;

    private final boolean xml;
    private final byte[] opening;
    private final byte[] linkOpening;
    private final byte[] linkClosing;
    private @Nullable Instant published;
    private byte[] closing = {};

    /** @param standalone whether each entry is the root of a document, in which case its JSON has an {@code @type} */
    EntryWriter(Format format, String feedUrl, boolean standalone) {
        xml = format == Format.XML;
        String entries = feedUrl + "/entries/";
        if (xml) {
            opening = bytes("<atom:entry xmlns:atom=\"" + Element.ATOM + "\">");
            linkOpening = bytes("<atom:link href=\"" + Escape.xml(entries));
            linkClosing = bytes("\" rel=\"self\"/>");
        } else {
            opening = bytes(standalone ? "{\"@type\":\"" + Element.ATOM + "\"," : "{");
            linkOpening = bytes("{\"href\":\"" + Escape.json(entries));
            linkClosing = bytes("\",\"rel\":\"self\"}");
        }
    }

    /** Formats a time by hand, because a {@code DateTimeFormatter} took a third of the time needed to render a page. */
    static String time(Instant time) {
        LocalDateTime utc = LocalDateTime.ofEpochSecond(time.getEpochSecond(), 0, ZoneOffset.UTC);
        char[] text = "0000-00-00T00:00:00.000Z".toCharArray();
        digits(text, 3, utc.getYear());
        digits(text, 6, utc.getMonthValue());
        digits(text, 9, utc.getDayOfMonth());
        digits(text, 12, utc.getHour());
        digits(text, 15, utc.getMinute());
        digits(text, 18, utc.getSecond());
        digits(text, 22, time.getNano() / 1_000_000);
        return new String(text);
    }

    private static void digits(char[] text, int last, int number) {
        for (int at = last, rest = number; rest > 0; at--, rest /= 10) {
            text[at] = (char) ('0' + rest % 10);
        }
    }

    int size(List<StoredEntry> entries) {
        int size = 0;
        for (StoredEntry entry : entries) {
            size += size(entry);
        }
        return size;
    }

    private int size(StoredEntry entry) {
        return entry.rendering().length() + linkOpening.length + ADDED_BYTES;
    }

    void write(Body.Builder body, StoredEntry entry) {
        Buffer rendering = entry.rendering();
        int gap = rendering.length() - 1;
        while (rendering.getByte(gap) != PreparedEntry.GAP) {
            gap--;
        }
        body.room(size(entry))
                .appendBytes(opening)
                .appendBuffer(rendering, 0, gap)
                .appendBytes(linkOpening)
                .appendBytes(bytes(entry.id().toString()))
                .appendBytes(linkClosing)
                .appendBuffer(rendering, gap + 1, rendering.length() - gap - 1)
                .appendBytes(closing(entry.published()));
    }

    /**
     * Returns the end of an entry, with its times. The bytes are reused, because all entries of a commit have the same
     * time.
     */
    private byte[] closing(Instant next) {
        if (!next.equals(published)) {
            published = next;
            String time = time(next);
            closing = bytes(
                    xml
                            ? "<atom:updated>" + time + "</atom:updated><atom:published>" + time
                                    + "</atom:published></atom:entry>"
                            : ",\"updated\":\"" + time + "\",\"published\":\"" + time + "\"}");
        }
        return closing;
    }

    private static byte[] bytes(String text) {
        return text.getBytes(UTF_8);
    }
}
