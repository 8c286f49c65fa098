package dev.feedgate.http;

import dev.feedgate.auth.Credential;
import dev.feedgate.auth.Grant;
import dev.feedgate.auth.Principal;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Work;
import dev.feedgate.limit.Verdict;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.util.function.Consumer;

/** Who is behind a request: authenticated, authorised, charged, and checked again while they wait. */
final class Caller {
    private final Exchange exchange;
    private final Credential credential;
    private final Consumer<Principal> authorise;
    private Grant grant;
    private Future<Void> confirmation = Future.succeededFuture();

    private Caller(Exchange exchange, Credential credential, Consumer<Principal> authorise, Grant grant) {
        this.exchange = exchange;
        this.credential = credential;
        this.authorise = authorise;
        this.grant = grant;
    }

    /** @param authorise throws unless the principal may do what is asked */
    static Future<Caller> admit(Exchange exchange, Consumer<Principal> authorise) {
        HttpServerRequest request = exchange.request();
        Credential credential =
                Credential.of(request.getHeader(Headers.AUTH_TOKEN), request.getHeader(HttpHeaders.AUTHORIZATION));
        return exchange.pod
                .authenticator
                .authenticate(credential, () -> admitKeystoneCall(exchange))
                .map(grant -> {
                    exchange.setPrincipal(grant.principal());
                    authorise.accept(grant.principal());
                    return new Caller(exchange, credential, authorise, grant);
                });
    }

    Principal principal() {
        return grant.principal();
    }

    boolean isStillAllowed() {
        return grant.holds();
    }

    /** Fails unless the caller may still do what they asked. One check is under way at a time. */
    Future<Void> confirm() {
        if (confirmation.isComplete() && !grant.isCertain()) {
            confirmation = Future.future(this::renew);
        }
        return confirmation;
    }

    /** An answer that another revocation has overtaken settles nothing. */
    private void renew(Promise<Void> confirmed) {
        exchange.pod
                .authenticator
                .renew(credential)
                .map(renewed -> {
                    authorise.accept(renewed.principal());
                    return renewed;
                })
                .onFailure(confirmed::fail)
                .onSuccess(renewed -> {
                    grant = renewed;
                    if (grant.holds() || exchange.isDone()) {
                        confirmed.complete();
                    } else {
                        renew(confirmed);
                    }
                });
    }

    void charge(Work work, int cost) {
        Verdict verdict = exchange.pod.limiter.charge(
                work, principal().id(), principal().limits().get(work), cost);
        report(exchange, verdict);
        if (!verdict.allowed()) {
            throw cost > verdict.burst()
                    ? Refusal.tooLarge("the batch has " + cost + " entries and the rate limit's burst is "
                            + verdict.burst() + "; send smaller batches")
                    : overLimit(exchange, work, verdict);
        }
    }

    void refund(Work work, int cost) {
        report(
                exchange,
                exchange.pod.limiter.refund(
                        work, principal().id(), principal().limits().get(work), cost));
    }

    private static void admitKeystoneCall(Exchange exchange) {
        Verdict verdict = exchange.pod.limiter.charge(Work.KEYSTONE, exchange.clientAddress(), null, 1);
        if (!verdict.allowed()) {
            report(exchange, verdict);
            throw overLimit(exchange, Work.KEYSTONE, verdict);
        }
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
