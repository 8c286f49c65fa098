package dev.feedgate.http.read;

import static java.util.Objects.requireNonNull;

import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.Feed;
import dev.feedgate.feed.Text;
import dev.feedgate.page.PercentEncoding;
import org.jspecify.annotations.Nullable;

/**
 * The feed, and perhaps the entry, that a path names. Neither is checked until the caller has been authorised.
 *
 * @param entryId still percent-encoded
 */
public record FeedPath(Feed feed, @Nullable String entryId) {
    /** Creates the path from URL segments that are still percent-encoded. */
    public static FeedPath of(@Nullable String tenant, @Nullable String entryId) {
        return new FeedPath(tenant == null ? Feed.WHOLE : new Feed(PercentEncoding.decode(tenant, false)), entryId);
    }

    void checkTenant() {
        if (feed.tenant() != null) {
            Text.checked(
                    "the tenant id", PercentEncoding.requireWellFormed("the tenant id", feed.tenant()), Text.MAX_NAME);
        }
    }

    EntryId parseEntryId() {
        return EntryId.parse("the entry id", PercentEncoding.decode(requireNonNull(entryId), false));
    }
}
