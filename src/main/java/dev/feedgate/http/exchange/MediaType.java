package dev.feedgate.http.exchange;

import static java.util.Objects.requireNonNull;

import dev.feedgate.format.Format;
import io.vertx.core.http.HttpHeaders;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A type that the gateway serves, with its {@code Content-Type} header. */
public final class MediaType {
    public static final MediaType ATOM = new MediaType("application/atom+xml", Format.XML);
    static final MediaType ATOM_JSON = new MediaType("application/vnd.rackspace.atom+json", Format.JSON);
    public static final MediaType JSON = new MediaType("application/json", Format.JSON);
    public static final MediaType SERVICE = new MediaType("application/atomsvc+xml", Format.XML);
    public static final MediaType EVENT_STREAM = new MediaType("text/event-stream", Format.JSON);

    /** The types in which a document can be served, with the gateway's preferred type first. */
    public static final List<MediaType> DOCUMENTS = List.of(
            ATOM, new MediaType("application/xml", Format.XML), new MediaType("text/xml", Format.XML), ATOM_JSON, JSON);

    public static final List<MediaType> FEEDS =
            Stream.concat(DOCUMENTS.stream(), Stream.of(EVENT_STREAM)).toList();
    public static final List<MediaType> CATALOGS = preferring(SERVICE);

    private final String name;
    private final @Nullable Format format;
    private final CharSequence header;

    private MediaType(String name, @Nullable Format format) {
        this.name = name;
        this.format = format;
        this.header = HttpHeaders.createOptimized(name + "; charset=utf-8");
    }

    /** The type of a static file. It is never negotiated, and has no {@link #format}. */
    public static MediaType ofFile(String name) {
        return new MediaType(name, null);
    }

    /**
     * Returns the types of a document with this type first, so that it is chosen when {@code Accept} has no preference.
     */
    public static List<MediaType> preferring(MediaType first) {
        return Stream.concat(Stream.of(first), DOCUMENTS.stream()).distinct().toList();
    }

    public static String names(List<MediaType> types) {
        return types.stream().map(MediaType::name).collect(Collectors.joining(", "));
    }

    public String name() {
        return name;
    }

    public Format format() {
        return requireNonNull(format, name);
    }

    public CharSequence header() {
        return header;
    }
}
