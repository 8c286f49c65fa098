package dev.feedgate.http.exchange;

import dev.feedgate.auth.Credential;
import dev.feedgate.auth.Grant;
import dev.feedgate.auth.Principal;
import dev.feedgate.feed.Work;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.function.Consumer;

/**
 * The authenticated and authorised client of a request. A waiting reader uses it to check that its token still holds.
 */
public final class Caller {
    private final AccessControl access;
    private final Exchange exchange;
    private final Credential credential;
    private final Consumer<Principal> authorise;
    private Grant grant;
    private Future<Void> confirmation = Future.succeededFuture();

    Caller(AccessControl access, Exchange exchange, Credential credential, Consumer<Principal> authorise, Grant grant) {
        this.access = access;
        this.exchange = exchange;
        this.credential = credential;
        this.authorise = authorise;
        this.grant = grant;
    }

    public Principal principal() {
        return grant.principal();
    }

    public boolean isStillAllowed() {
        return grant.holds();
    }

    /** Succeeds if the caller is still allowed to make the request. Concurrent calls share one check of the token. */
    public Future<Void> confirm() {
        if (confirmation.isComplete() && !grant.isCertain()) {
            confirmation = Future.future(this::renew);
        }
        return confirmation;
    }

    /**
     * Checks the token again. If another revocation arrived during the check, the result is outdated and the check is
     * repeated.
     */
    private void renew(Promise<Void> confirmed) {
        access.renew(exchange, credential, authorise).onFailure(confirmed::fail).onSuccess(renewed -> {
            grant = renewed;
            if (grant.holds() || exchange.isDone()) {
                confirmed.complete();
            } else {
                renew(confirmed);
            }
        });
    }

    public void charge(Work work, int cost) {
        access.charge(exchange, principal(), work, cost);
    }

    public void refund(Work work, int cost) {
        access.refund(exchange, principal(), work, cost);
    }
}
