package dev.feedgate.auth.oidc;

import dev.feedgate.config.IssuerSettings;
import dev.feedgate.revocation.RevocationIndex;
import dev.feedgate.revocation.RevocationKey;
import dev.feedgate.revocation.RevocationRule;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What has to be remembered about an access token to judge it at each use, once a signature or the issuer's answer has
 * vouched for its claims. Any thread may use it.
 */
public final class VerifiedToken {
    private final @Nullable SigningKey key;
    private final @Nullable List<String> audiences;
    private final boolean bound;
    private final boolean lightweight;
    private final long issuedAt;
    private final long expires;
    private final long tooOldAt;
    private final long[] revocationKeys;

    /**
     * The {@link RevocationIndex#mark} from when the token was last found good. Threads may race to set this field,
     * which is harmless, since an older mark only makes the next search longer.
     */
    private volatile long goodAt;

    /** @param key the key that signed the token; null for an opaque one */
    VerifiedToken(IssuerSettings issuer, TokenClaims claims, @Nullable SigningKey key) {
        this.key = key;
        this.audiences = claims.audiences();
        this.bound = claims.isBound();
        this.lightweight = claims.isLightweight();
        this.issuedAt = claims.issuedAt();
        this.expires = claims.expires();
        this.tooOldAt = issuedAt + issuer.maxTokenAge().toMillis();
        this.revocationKeys = RevocationKey.pack(RevocationRule.keysOf(claims.names(), issuer.revokeOn()));
    }

    /** Why a token with these times, in epoch milliseconds, is no longer good; null while it is. */
    static @Nullable String whyLapsed(long expires, long tooOldAt) {
        long now = System.currentTimeMillis();
        if (expires <= now) {
            return "it has expired";
        }
        return tooOldAt <= now ? "it is older than maxTokenAge" : null;
    }

    /** Null unless the token has expired, has grown too old, or was signed by a key that the issuer has withdrawn. */
    public @Nullable String whyLapsed() {
        return key != null && key.isWithdrawn() ? "its key has been withdrawn" : whyLapsed(expires, tooOldAt);
    }

    public boolean isCurrent() {
        return whyLapsed() == null;
    }

    public boolean namesAudience() {
        return audiences != null;
    }

    public boolean isFor(@Nullable String audience) {
        return audience != null && audiences != null && audiences.contains(audience);
    }

    public boolean isBound() {
        return bound;
    }

    /** Whether the token lacks a user or an audience, so that only its issuer's answer can make it pass. */
    public boolean isLightweight() {
        return lightweight;
    }

    /** When the token was issued, in epoch milliseconds. */
    public long issuedAt() {
        return issuedAt;
    }

    /** Names this token and no other, however its signature is spelt. */
    public RevocationKey ownKey() {
        return new RevocationKey(revocationKeys[0], revocationKeys[1]);
    }

    public RevocationIndex.Verdict judge(@Nullable RevocationIndex revocations) {
        if (revocations == null) {
            return RevocationIndex.Verdict.UNKNOWN;
        }
        long mark = revocations.mark();
        long since = goodAt;
        RevocationIndex.Verdict verdict = revocations.judge(revocationKeys, issuedAt, since);
        if (verdict == RevocationIndex.Verdict.GOOD && mark != since) {
            goodAt = mark;
        }
        return verdict;
    }

    /** The positions in the log of entries that revoke the token. */
    public List<Long> revokingPositions(RevocationIndex revocations) {
        return revocations.revokingPositions(revocationKeys, issuedAt);
    }

    /** About how many bytes of memory this object takes in a cache. */
    public int weight() {
        return 200
                + Long.BYTES * revocationKeys.length
                + (audiences == null
                        ? 0
                        : audiences.stream()
                                .mapToInt(each -> 50 + each.length())
                                .sum());
    }

    @Nullable
    SigningKey key() {
        return key;
    }
}
