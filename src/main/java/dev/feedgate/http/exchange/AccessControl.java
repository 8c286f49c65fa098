package dev.feedgate.http.exchange;

import dev.feedgate.auth.Authenticator;
import dev.feedgate.auth.Credential;
import dev.feedgate.auth.Grant;
import dev.feedgate.auth.Principal;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Work;
import dev.feedgate.limit.RateLimiter;
import dev.feedgate.limit.Verdict;
import io.vertx.core.Future;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.util.function.Consumer;

/** Decides whether a request is served: by its token, and by the rate limits. Any thread may use it. */
public final class AccessControl {
    private final Authenticator authenticator;
    private final RateLimiter limiter;

    public AccessControl(Authenticator authenticator, RateLimiter limiter) {
        this.authenticator = authenticator;
        this.limiter = limiter;
    }

    /** @param authorise throws unless the principal may do what is asked */
    public Future<Caller> admit(Exchange exchange, Consumer<Principal> authorise) {
        HttpServerRequest request = exchange.request();
        Credential credential =
                Credential.of(request.getHeader(Headers.AUTH_TOKEN), request.getHeader(HttpHeaders.AUTHORIZATION));
        return authenticator
                .authenticate(credential, () -> admitKeystoneCall(exchange))
                .map(grant -> {
                    exchange.setPrincipal(grant.principal());
                    authorise.accept(grant.principal());
                    return new Caller(this, exchange, credential, authorise, grant);
                });
    }

    /** Throws a 429 if the client's address has caused too many calls to Keystone. */
    public void admitKeystoneCall(Exchange exchange) {
        Verdict verdict = limiter.charge(Work.KEYSTONE, exchange.clientAddress(), null, 1);
        if (!verdict.allowed()) {
            report(exchange, verdict);
            throw overLimit(exchange, Work.KEYSTONE, verdict);
        }
    }

    Future<Grant> renew(Credential credential) {
        return authenticator.renew(credential);
    }

    void charge(Exchange exchange, Principal principal, Work work, int cost) {
        Verdict verdict =
                limiter.charge(work, principal.id(), principal.limits().get(work), cost);
        report(exchange, verdict);
        if (!verdict.allowed()) {
            throw cost > verdict.burst()
                    ? Refusal.tooLarge("the batch has " + cost + " entries and the rate limit's burst is "
                            + verdict.burst() + "; send smaller batches")
                    : overLimit(exchange, work, verdict);
        }
    }

    void refund(Exchange exchange, Principal principal, Work work, int cost) {
        report(exchange, limiter.refund(work, principal.id(), principal.limits().get(work), cost));
    }

    private static void report(Exchange exchange, Verdict verdict) {
        exchange.response()
                .putHeader(Headers.RATE_LIMIT, Integer.toString(verdict.burst()))
                .putHeader(Headers.RATE_REMAINING, Long.toString(verdict.remaining()))
                .putHeader(Headers.RATE_RESET, Long.toString(verdict.reset()));
    }

    private static Refusal overLimit(Exchange exchange, Work work, Verdict verdict) {
        exchange.response().putHeader(Headers.RETRY_AFTER, Long.toString(verdict.retryAfter()));
        return new Refusal(
                429, "the rate limit for " + work.key() + " is used up; try again in " + verdict.retryAfter() + " s");
    }
}
