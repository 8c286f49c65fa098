package dev.feedgate.auth;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import com.github.benmanes.caffeine.cache.RemovalCause;
import dev.feedgate.revocation.RevocationKey;
import dev.feedgate.revocation.RevocationRule;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Remembers the recently issued JWTs that their issuer has called inactive, so that their {@code iat} does not vouch
 * for them again.
 *
 * <p>If a token has to be forgotten for lack of room, {@link #mayHave} is true for every JWT that is as old or older.
 * That costs calls to the issuer, but never revives a token.
 */
final class EndedTokens {
    private static final int MAX_TOKENS = 20_000;

    private final Duration vouchesFor;
    private final AtomicLong forgottenThrough = new AtomicLong(Long.MIN_VALUE);
    private final Cache<RevocationKey, Long> issuedAt;

    /** @param vouchesFor the longest time for which an {@code iat} can make a token pass */
    EndedTokens(Duration vouchesFor) {
        this.vouchesFor = vouchesFor;
        issuedAt = Caffeine.newBuilder()
                .maximumSize(MAX_TOKENS)
                .expireAfterWrite(vouchesFor.plus(RevocationRule.LEEWAY))
                .<RevocationKey, Long>evictionListener((token, time, cause) -> {
                    if (cause == RemovalCause.SIZE && time != null) {
                        forgottenThrough.accumulateAndGet(time, Math::max);
                    }
                })
                .executor(Runnable::run)
                .build();
    }

    void add(RevocationKey token, long tokenIssuedAt) {
        if (tokenIssuedAt + vouchesFor.toMillis() > System.currentTimeMillis()) {
            issuedAt.put(token, tokenIssuedAt);
        }
    }

    boolean mayHave(RevocationKey token, long tokenIssuedAt) {
        return issuedAt.getIfPresent(token) != null || tokenIssuedAt <= forgottenThrough.get();
    }
}
