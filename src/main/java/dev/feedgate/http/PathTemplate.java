package dev.feedgate.http;

import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A path such as {@code /identity/events/{tenant}}, matched against a request's path as it was sent: with nothing
 * decoded and no dot segments resolved, so the tenant that is authorised is the tenant that is read. One trailing slash
 * changes nothing, and a final {@code /*} stands for anything further, or nothing.
 */
record PathTemplate(List<String> segments) {
    static PathTemplate of(String template) {
        return new PathTemplate(
                template.equals("/") ? List.of() : List.of(template.substring(1).split("/", -1)));
    }

    /** It has no groups: for a group or a wildcard, the router decodes the URL before any handler runs. */
    String regex() {
        StringBuilder regex = new StringBuilder();
        for (String segment : segments) {
            regex.append(
                    switch (segment) {
                        case "*" -> "(?s:/.*)?";
                        // An empty id gets the 400 of any id that is no UUID.
                        case "{id}" -> "/[^/]*+";
                        default -> segment.startsWith("{") ? "/[^/]++" : "/" + Pattern.quote(segment);
                    });
        }
        return regex + "(?:/|(?<=[^/]))";
    }

    /** What a matching path has in the place of a parameter, still encoded; null if there is no such parameter. */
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
