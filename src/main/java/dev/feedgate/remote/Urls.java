package dev.feedgate.remote;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URLEncoder;

/** Puts other people's text into the URL of a call. */
public final class Urls {
    private Urls() {}

    /** For a path segment or a query value. */
    public static String encoded(String text) {
        return URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }
}
