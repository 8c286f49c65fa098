package dev.feedgate.http.check;

import dev.feedgate.auth.Authenticator;
import dev.feedgate.auth.Grant;
import dev.feedgate.config.CheckSettings;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import dev.feedgate.http.exchange.AccessControl;
import dev.feedgate.http.exchange.Exchange;
import dev.feedgate.http.exchange.Headers;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Answers a proxy's question whether the request that it holds has a good token. The proxy passes on the client's
 * method, path, query and headers, so nothing but the check's name and the token is looked at. Any thread may use it.
 */
public final class CheckHandler {
    private static final CharSequence NO_STORE = HttpHeaders.createOptimized("no-store");
    private static final String BEARER = "Bearer ";

    private record Check(CheckSettings settings, Counter allowed, Counter refused, Counter unavailable) {}

    private final Map<String, Check> checks = new HashMap<>();
    private final Authenticator authenticator;
    private final AccessControl access;

    public CheckHandler(
            List<CheckSettings> settings, Authenticator authenticator, AccessControl access, MeterRegistry metrics) {
        this.authenticator = authenticator;
        this.access = access;
        for (CheckSettings check : settings) {
            checks.put(
                    check.name(),
                    new Check(
                            check,
                            counter(check, "allowed", metrics),
                            counter(check, "refused", metrics),
                            counter(check, "unavailable", metrics)));
        }
    }

    public void handle(Exchange exchange, String name) {
        Check check = checks.get(name);
        if (check == null) {
            throw new Refusal(404, "no check has this name; the setting checks lists them");
        }
        Future<Grant> answer;
        try {
            String token = token(exchange.request(), check.settings());
            if (token == null) {
                check.refused().increment();
                exchange.fail(Refusal.unauthorized("a token is required; send it in "
                        + (check.settings().isKeystone() ? "X-Auth-Token" : "Authorization: Bearer")));
                return;
            }
            answer = authenticator.check(check.settings(), token, () -> access.admitKeystoneCall(exchange));
        } catch (Refusal refusal) {
            answer = Future.failedFuture(refusal);
        }
        answer.onComplete(outcome -> exchange.attempt(() -> {
            if (outcome.succeeded()) {
                allow(exchange, check, outcome.result());
            } else {
                refuse(exchange, check, outcome.cause());
            }
        }));
    }

    /** Only from the header that the API itself will read. Null if there is none. */
    private static @Nullable String token(HttpServerRequest request, CheckSettings check) {
        List<String> values =
                request.headers().getAll(check.isKeystone() ? Headers.AUTH_TOKEN : HttpHeaders.AUTHORIZATION);
        if (values.size() > 1) {
            throw Refusal.unauthorized("the token's header is given twice");
        }
        String value = values.isEmpty() ? "" : values.get(0);
        if (!check.isKeystone()) {
            value = Text.startsWithIgnoreCase(value, BEARER) ? Text.trim(value.substring(BEARER.length())) : "";
        }
        return value.isEmpty() ? null : value;
    }

    private static void allow(Exchange exchange, Check check, Grant grant) {
        check.allowed().increment();
        exchange.setPrincipal(grant.principal());
        IdentityHeaders.put(exchange.prepare(200).putHeader(Headers.CACHE_CONTROL, NO_STORE), grant.profile());
        exchange.end();
    }

    /** Proxies understand 401 and 503. nginx turns a 429 into a 500. */
    private static void refuse(Exchange exchange, Check check, Throwable failure) {
        if (failure instanceof Refusal refusal && refusal.status() == 401) {
            check.refused().increment();
            exchange.response()
                    .putHeader(
                            Headers.WWW_AUTHENTICATE,
                            Headers.BEARER + ", error=\"invalid_token\", error_description=\"" + refusal.getMessage()
                                    + "\"");
            exchange.fail(refusal);
        } else {
            check.unavailable().increment();
            exchange.fail(failure instanceof Refusal refusal ? new Refusal(503, refusal.getMessage()) : failure);
        }
    }

    private static Counter counter(CheckSettings check, String outcome, MeterRegistry metrics) {
        return Counter.builder("feedgate.checks")
                .description("Proxies' questions, by check and answer")
                .tags("check", check.name(), "outcome", outcome)
                .register(metrics);
    }
}
