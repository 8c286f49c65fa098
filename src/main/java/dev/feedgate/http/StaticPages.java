package dev.feedgate.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.feedgate.config.HttpSettings;
import dev.feedgate.feed.Refusal;
import dev.feedgate.format.Body;
import dev.feedgate.http.exchange.Exchange;
import dev.feedgate.http.exchange.Headers;
import dev.feedgate.http.exchange.MediaType;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.json.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The files that anyone may read: the API's description and the feed browser. They are loaded into a map in advance, so
 * a request's path never reaches the file system.
 */
final class StaticPages {
    private record File(MediaType type, Body body) {}

    private static final String DESCRIPTION_PATH = "/identity/openapi.yaml";
    private static final String BROWSER_PATH = "/identity/ui";

    /**
     * The feed browser holds a token. So it may run only its own scripts, connect only to its own host, and never turn
     * text into HTML.
     */
    private static final String POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
            + "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
            + "require-trusted-types-for 'script'; trusted-types 'none'";

    private static final Map<String, MediaType> TYPES = Map.of(
            "html", MediaType.ofFile("text/html"),
            "css", MediaType.ofFile("text/css"),
            "js", MediaType.ofFile("text/javascript"),
            "svg", MediaType.ofFile("image/svg+xml"),
            "yaml", MediaType.ofFile("application/yaml"));

    private static final List<String> BROWSER_FILES = List.of(
            "index.html",
            "icon.svg",
            "style.css",
            "address.js",
            "app.js",
            "chart.js",
            "curl.js",
            "dom.js",
            "entry.js",
            "explain.js",
            "feed.js",
            "filter.js",
            "kinds.js",
            "source.js",
            "status.js",
            "stream.js",
            "summary.js",
            "table.js",
            "verdict.js",
            "viewer.js",
            "watch.js");

    private static final String DESCRIPTION = read("openapi.yaml");
    private static final Map<String, File> BROWSER = browser();

    private final Map<String, File> files = new HashMap<>();

    StaticPages(HttpSettings settings) {
        File description = description(settings.publicUrl());
        files.put(DESCRIPTION_PATH, description);
        files.put(DESCRIPTION_PATH + "/", description);
        if (settings.ui()) {
            files.putAll(BROWSER);
        }
    }

    /**
     * Redirects a person who opens {@code /} to the feed browser, and returns whether it did. Some HTTP libraries
     * accept HTML and images by default and send their token only after a 401. So a request is redirected only if it
     * accepts HTML alone, or HTML followed by XHTML, as web browsers do.
     */
    boolean redirectsToBrowser(Exchange exchange) {
        MultiMap headers = exchange.request().headers();
        if (!files.containsKey(BROWSER_PATH)
                || headers.contains(Headers.AUTH_TOKEN)
                || headers.contains(HttpHeaders.AUTHORIZATION)
                || !requireNonNullElse(headers.get(Headers.ACCEPT), "")
                        .matches("text/html(, ?application/xhtml\\+xml.*)?")) {
            return false;
        }
        // The location is relative, so that it also works under a proxy's path prefix.
        exchange.prepare(302)
                .putHeader(HttpHeaders.LOCATION, "." + BROWSER_PATH + "/")
                .putHeader(Headers.CACHE_CONTROL, "no-store");
        exchange.end();
        return true;
    }

    void handle(Exchange exchange) {
        String path = requireNonNull(exchange.request().path());
        File file = files.get(path);
        if (file == null) {
            throw BROWSER.containsKey(path)
                    ? new Refusal(404, "the feed browser is turned off; http.ui turns it on")
                    : RouteTable.noSuchPath();
        }
        exchange.response()
                .putHeader(Headers.CACHE_CONTROL, "no-cache")
                .putHeader("Content-Security-Policy", POLICY)
                .putHeader("X-Content-Type-Options", "nosniff")
                .putHeader("Referrer-Policy", "no-referrer");
        exchange.send(200, file.type(), file.body());
    }

    private static File description(@Nullable String publicUrl) {
        return file(
                DESCRIPTION_PATH,
                publicUrl == null
                        ? DESCRIPTION
                        : DESCRIPTION.replace("\n  - url: /\n", "\n  - url: " + Json.encode(publicUrl) + "\n"));
    }

    /**
     * Loads the feed browser's files. The page's links are relative, so that they work under a proxy's path prefix. A
     * URL without the trailing slash resolves them one level higher, so that URL gets a copy whose links name the
     * folder.
     */
    private static Map<String, File> browser() {
        Map<String, File> files = new HashMap<>();
        for (String name : BROWSER_FILES) {
            files.put(BROWSER_PATH + "/" + name, file(name, read("ui/" + name)));
        }
        String page = read("ui/index.html");
        files.put(BROWSER_PATH + "/", file("index.html", page));
        files.put(BROWSER_PATH, file("index.html", page.replace("=\"./", "=\"./ui/")));
        return Map.copyOf(files);
    }

    private static File file(String name, String text) {
        return new File(requireNonNull(TYPES.get(name.substring(name.lastIndexOf('.') + 1))), Body.of(text));
    }

    private static String read(String name) {
        try (InputStream resource = requireNonNull(StaticPages.class.getResourceAsStream(name), name)) {
            return new String(resource.readAllBytes(), UTF_8).replace("\r\n", "\n");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
