package dev.feedgate.bench;

import dev.feedgate.feed.Element;
import dev.feedgate.format.Format;
import dev.feedgate.support.TestEvent;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.IntStream;

/**
 * The benchmark's entries, each of which revokes a token or a user of its own. All of an entry follows from its number,
 * so that wrk can name a random one without a look-up. Tenants take turns, and ids scatter over their index as random
 * ones do. wrk/common.lua does the same sums.
 */
final class Entries {
    private static final int FIRST_TENANT = 100_000;
    private static final int ID_LENGTH = 36;
    private static final int NUMBER_DIGITS = 12;

    private final int tenants;
    private final Format format;
    private final List<String> templates;

    Entries(int tenants, Format format) {
        this.tenants = tenants;
        this.format = format;
        this.templates = mix().stream()
                .map(event -> event.with("id", "{id}")
                        .with("resourceId", "{resource}")
                        .with("region", "DFW")
                        .with("dataCenter", "DFW1"))
                .map(event ->
                        format == Format.XML ? event.xml() : event.jsonEntry().encode())
                .toList();
    }

    static String id(long number) {
        return (10_000_000 + number % 89_999_999 * 55_623_059 % 89_999_999) + "-0000-4000-8000-"
                + String.valueOf(1_000_000_000_000L + number).substring(1);
    }

    static long number(String id) {
        return Long.parseLong(id, id.length() - NUMBER_DIGITS, id.length(), 10);
    }

    static String resource(long number) {
        return id(number).replace("-", "");
    }

    /** The ids of a page's entries, newest first. Only ids made here are found, so the feed's own is not. */
    static List<String> idsIn(String page, Format format) {
        String before = idLabel(format);
        List<String> ids = new ArrayList<>();
        for (int at = page.indexOf(before); at >= 0; at = page.indexOf(before, at + 1)) {
            int start = at + before.length();
            if (page.startsWith("-0000-4000-8000-", start + 8)) {
                ids.add(page.substring(start, start + ID_LENGTH));
            }
        }
        return ids;
    }

    /** The text that stands directly before an entry's UUID, once in each entry. */
    static String idLabel(Format format) {
        return format == Format.XML ? "<atom:id>urn:uuid:" : "\"id\":\"urn:uuid:";
    }

    int tenants() {
        return tenants;
    }

    String tenant(long number) {
        return String.valueOf(FIRST_TENANT + number % tenants);
    }

    List<String> tenantNames() {
        return IntStream.range(0, tenants).mapToObj(this::tenant).toList();
    }

    List<String> templates() {
        return templates;
    }

    /** What stands before, between and after the entries of a request that holds this many. */
    List<String> wrapping(int count) {
        if (format == Format.XML) {
            return count == 1 ? List.of("", "", "") : List.of("<feed xmlns=\"" + Element.ATOM + "\">", "", "</feed>");
        }
        return count == 1 ? List.of("{\"entry\":", "", "}") : List.of("{\"feed\":{\"entry\":[", ",", "]}}");
    }

    /** The body that publishes these entries. */
    String body(long first, int count) {
        List<String> wrapping = wrapping(count);
        StringJoiner body = new StringJoiner(wrapping.get(1), wrapping.get(0), wrapping.get(2));
        for (long number = first; number < first + count; number++) {
            // Each turn shifts the mix by one, so that every tenant gets every type.
            body.add(templates
                    .get((int) ((number % tenants + number / tenants) % templates.size()))
                    .replace("{id}", id(number))
                    .replace("{resource}", resource(number))
                    .replace("{tenant}", tenant(number)));
        }
        return body.toString();
    }

    /** The body that revokes a session's tokens as of now. */
    String revocation(String session) {
        TestEvent event = TestEvent.of("urn:feedgate:identity:revocation", "TOKENS", "DELETE")
                .with("resourceId", session)
                .withProduct("by", "SESSION")
                .withProduct(
                        "issuedBefore",
                        Instant.ofEpochMilli(System.currentTimeMillis()).toString());
        return format == Format.XML ? event.xml() : event.json();
    }

    /** Of 20 events, 9 invalidate a token, 4 are revocation records, 3 suspend a user and 4 change a password. */
    private static List<TestEvent> mix() {
        List<TestEvent> mix = new ArrayList<>();
        mix.addAll(Collections.nCopies(9, TestEvent.token("").withProduct("tenants", "{tenant}")));
        mix.addAll(Collections.nCopies(4, TestEvent.trr("").withProduct("tenants", "{tenant}")));
        mix.addAll(Collections.nCopies(3, user()));
        mix.addAll(Collections.nCopies(
                4,
                user().with("type", "UPDATE")
                        .withProduct("version", "2")
                        .withProduct("updatedAttributes", "PASSWORD ROLES")));
        return mix;
    }

    private static TestEvent user() {
        return TestEvent.user("{tenant}")
                .with("resourceName", "build-robot")
                .withProduct("groups", "engineering on-call")
                .withProduct("roles", "identity:default compute:admin object-store:observer");
    }
}
