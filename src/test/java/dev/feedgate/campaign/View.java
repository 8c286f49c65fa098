package dev.feedgate.campaign;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.feedgate.support.Client;
import java.net.URLEncoder;

/**
 * The part of the log that a reader asks for.
 *
 * @param tenant null for the whole feed
 */
record View(String tenant, Search search) {
    enum Search {
        NONE(""),
        TAGGED("(cat=" + Entries.TAG + ")"),
        UNTAGGED("(NOT(cat=" + Entries.TAG + "))"),
        ;

        final String text;

        Search(String text) {
            // Whatever it searches for, a reader has to come to the last entry.
            this.text = text.isEmpty() ? "" : "(OR" + text + "(cat=tid:" + Entries.LAST_TENANT + "))";
        }
    }

    String url() {
        return Client.FEED + (tenant == null ? "" : "/" + tenant) + "?search=" + URLEncoder.encode(search.text, UTF_8);
    }

    boolean mayShow(Entries.Audience audience) {
        return tenant == null || audience.includes(tenant);
    }

    boolean shows(Entries.Audience audience) {
        return mayShow(audience)
                && (search == Search.NONE
                        || audience.tagged() == (search == Search.TAGGED)
                        || audience.tenants().contains(Entries.LAST_TENANT));
    }

    @Override
    public String toString() {
        return (tenant == null ? "the whole feed" : tenant) + (search == Search.NONE ? "" : ", " + search);
    }
}
