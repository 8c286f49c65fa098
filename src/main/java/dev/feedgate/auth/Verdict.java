package dev.feedgate.auth;

import dev.feedgate.auth.oidc.Jwt;
import dev.feedgate.feed.Refusal;
import io.vertx.core.Future;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a check says about a token. The proxies' check, introspection and explain each put this one value into words, so
 * they cannot disagree.
 *
 * <p>There are three verdicts because doubt must not be mistaken for an answer. Calling a doubtful token {@link Good}
 * could let a revoked token pass, and calling it {@link Refused} could make a client end a good session. {@link Check}
 * lists the steps that lead to a verdict.
 */
public sealed interface Verdict {
    /** The status that a proxy gets: 200, 401 or 503. */
    int status();

    /** Says why. The text holds nothing from the token, so it is safe in a header and in the log. */
    String reason();

    /** The token, if its signature, its issuer or Keystone has vouched for what it says. */
    @Nullable
    Describable token();

    record Good(IssuedToken token) implements Verdict {
        @Override
        public int status() {
            return 200;
        }

        @Override
        public String reason() {
            return "the token is good";
        }
    }

    /** @param revokedAt the positions in the log of entries that revoke the token; empty if the feed is not the cause */
    record Refused(String reason, @Nullable Describable token, List<Long> revokedAt) implements Verdict {
        /** @param cause completes "the token is not valid:" */
        static Refused because(String cause, @Nullable Describable token) {
            return new Refused(Jwt.refused(cause).getMessage(), token, List.of());
        }

        @Override
        public int status() {
            return 401;
        }
    }

    /** The pod cannot know whether the token is good. */
    record Unknown(String reason, @Nullable Describable token) implements Verdict {
        @Override
        public int status() {
            return 503;
        }
    }

    /**
     * Turns the {@link Refusal} of one step of a check into a verdict. Any status but 401, such as a rate limit's 429,
     * becomes {@link Unknown}, since proxies understand only 401 and 503. Any other exception is a fault in the
     * gateway, and stays a failure.
     */
    static Future<Verdict> ofFailure(Throwable failure, @Nullable Describable token) {
        if (!(failure instanceof Refusal refusal)) {
            return Future.failedFuture(failure);
        }
        return Future.succeededFuture(
                refusal.status() == 401
                        ? new Refused(refusal.getMessage(), token, List.of())
                        : new Unknown(refusal.getMessage(), token));
    }
}
