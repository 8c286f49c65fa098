package dev.feedgate.campaign;

import io.vertx.core.json.JsonObject;

/**
 * A token, and the rule for what a check may say about it. Times are in epoch milliseconds. Any thread may use it.
 *
 * <p>The rule holds however slow the machine is. A 200 is judged by when its request was sent, and a 401 by when it
 * arrived, so a delay can only excuse a verdict.
 */
final class Token {
    enum Ending {
        /** A publisher sent a revocation. */
        REVOKED,
        /** A publisher sent a revocation that was dated ahead, and the token was issued afterwards. */
        REVOKED_AHEAD,
        /** The issuer sent a logout token. */
        LOGGED_OUT,
        /** The issuer calls the token inactive, and told nobody. */
        SILENT
    }

    /** Between the two extremes, as while a revocation spreads, either verdict is right. */
    enum Expected {
        PASS,
        EITHER,
        REFUSAL_AS_ENDED,
        REFUSAL_AS_TOO_OLD
    }

    private static final long NEVER = Long.MAX_VALUE;

    final String value;
    final JsonObject claims;
    final boolean opaque;
    final long issuedAt;

    private volatile Ending ending;
    private volatile long endedAt = NEVER;

    Token(String value, JsonObject claims, boolean opaque) {
        this.value = value;
        this.claims = claims;
        this.opaque = opaque;
        this.issuedAt = claims.getLong("iat") * 1000;
    }

    /** Call this before any pod can learn of the ending. */
    void beginEnding(Ending how) {
        ending = how;
    }

    /** @param time when a pod acknowledged the ending, or when the issuer made it */
    void finishEnding(long time) {
        endedAt = time;
    }

    /** Null while nothing has begun to end the token. */
    Ending ending() {
        return ending;
    }

    long endedAt() {
        return endedAt;
    }

    /** Only a check that asks the issuer can take an opaque token. */
    boolean suits(CheckKind check) {
        return !opaque || check.asksIssuer();
    }

    /** Whether the token has ended in a way that the check can know of, and the check's grace is over. */
    boolean isOverdue(CheckKind check, long time) {
        return endedAt != NEVER && isEndingFor(check) && time - endedAt > check.grace(ending);
    }

    Expected expected(CheckKind check, long sentAt, long answeredAt) {
        if (sentAt - issuedAt > Retentions.LONGEST_MILLIS) {
            return Expected.REFUSAL_AS_TOO_OLD;
        }
        if (isOverdue(check, sentAt)) {
            return Expected.REFUSAL_AS_ENDED;
        }
        boolean mayBeTooOld = answeredAt - issuedAt >= Retentions.SHORTEST_MILLIS;
        return mayBeTooOld || isEndingFor(check) ? Expected.EITHER : Expected.PASS;
    }

    /** An inactive answer publishes nothing, so the checks that do not ask must go on passing the token. */
    private boolean isEndingFor(CheckKind check) {
        return ending != null && (ending != Ending.SILENT || check.asksIssuer());
    }
}
