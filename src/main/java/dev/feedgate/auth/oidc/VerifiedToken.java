package dev.feedgate.auth.oidc;

import dev.feedgate.revocation.RevocationIndex;
import dev.feedgate.revocation.RevocationKey;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An access token whose signature and times are good. Whether it has been revoked is asked at each use. */
public final class VerifiedToken {
    private final SigningKey key;
    private final List<String> audiences;
    private final long issuedAt;
    private final long validUntil;
    private final long[] revocationKeys;

    /** The index's mark when this token was last found good. A thread that sets an older one only causes more work. */
    private volatile long goodAt;

    VerifiedToken(SigningKey key, List<String> audiences, long issuedAt, long validUntil, List<RevocationKey> keys) {
        this.key = key;
        this.audiences = audiences;
        this.issuedAt = issuedAt;
        this.validUntil = validUntil;
        this.revocationKeys = RevocationKey.pack(keys);
    }

    public boolean isFor(@Nullable String audience) {
        return audience != null && audiences.contains(audience);
    }

    /** False once it has expired, has grown too old, or has lost its key. */
    public boolean isCurrent() {
        return System.currentTimeMillis() < validUntil && !key.isWithdrawn();
    }

    public RevocationIndex.Verdict judge(@Nullable RevocationIndex revocations) {
        if (revocations == null) {
            return RevocationIndex.Verdict.UNKNOWN;
        }
        long mark = revocations.mark();
        long since = goodAt;
        RevocationIndex.Verdict verdict = revocations.judge(revocationKeys, issuedAt, since);
        if (verdict == RevocationIndex.Verdict.GOOD) {
            goodAt = mark;
        }
        return verdict;
    }

    /** About how much memory it holds on to. */
    public int weight() {
        return 200
                + Long.BYTES * revocationKeys.length
                + audiences.stream().mapToInt(each -> 50 + each.length()).sum();
    }
}
