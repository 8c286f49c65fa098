package dev.feedgate.http.check;

import dev.feedgate.auth.Authenticator;
import dev.feedgate.auth.Verdict;
import dev.feedgate.config.CheckSettings;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.Text;
import dev.feedgate.http.exchange.AccessControl;
import dev.feedgate.http.exchange.Exchange;
import dev.feedgate.http.exchange.Headers;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.http.HttpHeaders;
import java.util.List;

/**
 * Answers a proxy's question whether the request that it holds has a good token. The proxy passes on the client's
 * method, path, query and headers, so nothing but the check's name and the token is looked at. Any thread may use it.
 */
public final class CheckHandler {
    private static final String BEARER = "Bearer ";
    private static final String DPOP = "DPoP ";

    private final CountedChecks checks;
    private final AccessControl access;

    public CheckHandler(Authenticator authenticator, AccessControl access, MeterRegistry metrics) {
        this.checks = new CountedChecks(
                authenticator.checks(), "feedgate.checks", "Proxies' questions, by check and answer", metrics);
        this.access = access;
    }

    public void handle(Exchange exchange, String name) {
        CountedChecks.Counted counted = checks.named(name);
        CheckSettings settings = counted.check().settings();

        // Only the header that the API itself will read counts, and only if the API cannot read another value from it.
        List<String> values = exchange.request()
                .headers()
                .getAll(settings.isKeystone() ? Headers.AUTH_TOKEN : HttpHeaders.AUTHORIZATION);
        if (values.size() > 1) {
            answer(exchange, counted, new Verdict.Refused("the token's header is given twice", null, List.of()));
            return;
        }
        String value = values.isEmpty() ? "" : values.get(0);
        boolean dpop = !settings.isKeystone() && Text.startsWithIgnoreCase(value, DPOP);
        String token = settings.isKeystone() ? value : after(dpop ? DPOP : BEARER, value);
        if (token.isEmpty()) {
            counted.refused().increment();
            throw Refusal.unauthorized("a token is required; send it in "
                    + (settings.isKeystone() ? "X-Auth-Token" : "Authorization: Bearer"));
        }
        exchange.then(
                counted.check().judge(token, dpop, () -> access.admitUnknownToken(exchange)),
                verdict -> answer(exchange, counted, verdict));
    }

    /** The token that follows the scheme in a header's value. It is empty if the value has another scheme. */
    private static String after(String scheme, String value) {
        return Text.startsWithIgnoreCase(value, scheme) ? Text.trim(value.substring(scheme.length())) : "";
    }

    private static void answer(Exchange exchange, CountedChecks.Counted counted, Verdict verdict) {
        counted.count(verdict);
        if (verdict instanceof Verdict.Good good) {
            exchange.setPrincipal(good.token().principal());
            IdentityHeaders.put(
                    exchange.prepare(200).putHeader(Headers.CACHE_CONTROL, Headers.NO_STORE),
                    good.token().profile());
            exchange.end();
            return;
        }
        if (verdict instanceof Verdict.Refused) {
            exchange.response()
                    .putHeader(
                            Headers.WWW_AUTHENTICATE,
                            Headers.BEARER + ", error=\"invalid_token\", error_description=\"" + verdict.reason()
                                    + "\"");
        }
        exchange.fail(new Refusal(verdict.status(), verdict.reason()));
    }
}
