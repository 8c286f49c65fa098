package dev.feedgate.http;

import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A path such as {@code /identity/events/{tenant}}. It is matched against the request's path exactly as that was sent,
 * without decoding it or resolving dot segments, so the tenant that is authorised is always the tenant that is read.
 * One trailing slash is ignored. A final {@code /*} matches any further segments, or none.
 */
record PathTemplate(List<String> segments) {
    static PathTemplate of(String template) {
        return new PathTemplate(
                template.equals("/") ? List.of() : List.of(template.substring(1).split("/", -1)));
    }

    /**
     * Returns the template as a regular expression without groups. A group or a wildcard would make the router decode
     * the URL before any handler has authorised the caller.
     */
    String regex() {
        StringBuilder regex = new StringBuilder();
        for (String segment : segments) {
            regex.append(
                    switch (segment) {
                        case "*" -> "(?s:/.*)?";
                        // An empty id matches too, so that it gets the same 400 as any other id that is not a UUID.
                        case "{id}" -> "/[^/]*+";
                        default -> segment.startsWith("{") ? "/[^/]++" : "/" + Pattern.quote(segment);
                    });
        }
        return regex + "(?:/|(?<=[^/]))";
    }

    /** Returns a parameter's value in a matching path, still encoded, or null if the template has no such parameter. */
    @Nullable
    String segment(String path, String parameter) {
        int index = segments.indexOf(parameter);
        if (index < 0) {
            return null;
        }
        int start = 1;
        for (int i = 0; i < index; i++) {
            start = path.indexOf('/', start) + 1;
        }
        int end = path.indexOf('/', start);
        return path.substring(start, end < 0 ? path.length() : end);
    }
}
