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
import io.vertx.core.MultiMap;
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
        Credential credential;
        try {
            credential =
                    Credential.of(request.getHeader(Headers.AUTH_TOKEN), request.getHeader(HttpHeaders.AUTHORIZATION));
        } catch (Refusal none) {
            challenge(exchange, none, false);
            throw none;
        }
        return authorised(
                        exchange,
                        credential,
                        authenticator.authenticate(credential, () -> admitUnknownToken(exchange)),
                        authorise)
                .map(grant -> new Caller(this, exchange, credential, authorise, grant));
    }

    /** Throws a 429 if the client's address has caused too many calls about unknown tokens, to Keystone or an issuer. */
    public void admitUnknownToken(Exchange exchange) {
        Verdict verdict = limiter.charge(Work.KEYSTONE, exchange.clientAddress(), null, 1);
        if (!verdict.allowed()) {
            report(exchange, verdict);
            throw overLimit(exchange, Work.KEYSTONE, verdict);
        }
    }

    /**
     * Like {@link #admitUnknownToken}, but sets no rate limit headers. Explain answers 200 and reports the refusal in
     * its body.
     */
    public void admitUnknownTokenQuietly(Exchange exchange) {
        Verdict verdict = limiter.charge(Work.KEYSTONE, exchange.clientAddress(), null, 1);
        if (!verdict.allowed()) {
            throw overLimit(Work.KEYSTONE, verdict);
        }
    }

    Future<Grant> renew(Exchange exchange, Credential credential, Consumer<Principal> authorise) {
        return authorised(exchange, credential, authenticator.renew(credential), authorise);
    }

    private Future<Grant> authorised(
            Exchange exchange, Credential credential, Future<Grant> found, Consumer<Principal> authorise) {
        return found.transform(outcome -> {
            if (outcome.failed()) {
                challenge(exchange, outcome.cause(), credential instanceof Credential.Token);
                return found;
            }
            Principal principal = outcome.result().principal();
            exchange.setPrincipal(principal);
            try {
                authorise.accept(principal);
                return found;
            } catch (Refusal refusal) {
                challenge(exchange, refusal, false);
                return Future.failedFuture(refusal);
            }
        });
    }

    /** Adds {@code WWW-Authenticate} to a 401. Some clients send an API key only after they are challenged for it. */
    private void challenge(Exchange exchange, Throwable failure, boolean badToken) {
        if (failure instanceof Refusal refusal
                && refusal.status() == 401
                && !exchange.response().headWritten()) {
            MultiMap headers = exchange.response().headers();
            headers.set(
                    Headers.WWW_AUTHENTICATE, badToken ? Headers.BEARER + ", error=\"invalid_token\"" : Headers.BEARER);
            // A browser would answer a script's request with a password dialog.
            if (authenticator.takesApiKeys() && !exchange.request().headers().contains("X-Requested-With")) {
                headers.add(Headers.WWW_AUTHENTICATE, Headers.BASIC);
            }
        }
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
        return overLimit(work, verdict);
    }

    private static Refusal overLimit(Work work, Verdict verdict) {
        return new Refusal(
                429, "the rate limit for " + work.key() + " is used up; try again in " + verdict.retryAfter() + " s");
    }
}
