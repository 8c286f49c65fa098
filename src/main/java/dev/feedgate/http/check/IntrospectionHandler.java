package dev.feedgate.http.check;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.feedgate.auth.Authenticator;
import dev.feedgate.auth.Grant;
import dev.feedgate.auth.IssuedToken;
import dev.feedgate.auth.Verdict;
import dev.feedgate.feed.Refusal;
import dev.feedgate.format.Body;
import dev.feedgate.http.exchange.AccessControl;
import dev.feedgate.http.exchange.Exchange;
import dev.feedgate.http.exchange.FormReader;
import dev.feedgate.http.exchange.Headers;
import dev.feedgate.http.exchange.JsonBodies;
import dev.feedgate.http.exchange.MediaType;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.http.HttpHeaders;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Gives a check's verdict as token introspection (RFC 7662), for APIs without a proxy. Any thread may use it. */
public final class IntrospectionHandler {
    private static final Body INACTIVE = Body.of("{\"active\":false}");

    private final CountedChecks checks;
    private final ClientCredentials credentials;
    private final AccessControl access;
    private final FormReader forms;

    /**
     * Caches the JSON for good tokens, because writing it costs more than reaching the verdict. The verdict itself is
     * reached anew for every request. The keys are weak and compared by identity, so an answer goes when the pod
     * forgets its token.
     */
    private final Cache<IssuedToken, Body> activeAnswers;

    /** @param answerMemory how many bytes the cached answers may take */
    public IntrospectionHandler(
            Authenticator authenticator,
            AccessControl access,
            FormReader forms,
            long answerMemory,
            MeterRegistry metrics) {
        this.checks = new CountedChecks(
                authenticator.checks(), "feedgate.introspections", "APIs' questions, by check and answer", metrics);
        this.credentials = new ClientCredentials(authenticator::introspector);
        this.access = access;
        this.forms = forms;
        this.activeAnswers = Caffeine.newBuilder()
                .weakKeys()
                .maximumWeight(answerMemory)
                .<IssuedToken, Body>weigher((token, answer) -> 250 + answer.length())
                .executor(Runnable::run)
                .build();
    }

    public void handle(Exchange exchange, String name) {
        List<String> authorization = exchange.request().headers().getAll(HttpHeaders.AUTHORIZATION);
        Grant byHeader = challenging(exchange, authorization, () -> credentials.inHeader(authorization));
        exchange.then(forms.read(exchange, byHeader != null), form -> {
            Grant caller = challenging(exchange, authorization, () -> credentials.confirmedBy(form, byHeader));
            exchange.setPrincipal(requireNonNull(caller).principal());
            CountedChecks.Counted counted = checks.named(name);
            String token = form.required("token");
            exchange.then(counted.check().judge(token, false, () -> access.admitUnknownToken(exchange)), verdict -> {
                counted.count(verdict);
                answer(exchange, token, verdict);
            });
        });
    }

    /** Authenticates the caller. If that fails, {@code WWW-Authenticate} is set to the scheme that the caller used. */
    private static @Nullable Grant challenging(
            Exchange exchange, List<String> authorization, Supplier<@Nullable Grant> authenticate) {
        try {
            return authenticate.get();
        } catch (Refusal unknown) {
            boolean bearer = !authorization.isEmpty() && ClientCredentials.isBearer(authorization.get(0));
            exchange.response().putHeader(Headers.WWW_AUTHENTICATE, bearer ? Headers.BEARER : Headers.BASIC);
            throw unknown;
        }
    }

    /** An unknown verdict is a 503 and never {@code active: false}, which an API may cache or end a session over. */
    private void answer(Exchange exchange, String token, Verdict verdict) {
        if (verdict instanceof Verdict.Unknown) {
            throw new Refusal(verdict.status(), verdict.reason());
        }
        exchange.response().putHeader(Headers.CACHE_CONTROL, Headers.NO_STORE);
        exchange.send(
                200,
                MediaType.JSON,
                verdict instanceof Verdict.Good good
                        ? activeAnswers.get(good.token(), known -> active(known.claims(token)))
                        : INACTIVE);
    }

    /** Adds the members of RFC 7662 that issuers keep under other names in their tokens. */
    private static Body active(ObjectNode claims) {
        claims.put("active", true);
        fillIn(claims, "client_id", "azp");
        fillIn(claims, "username", "preferred_username");
        fillIn(claims, "scope", "scp");
        JsonNode scope = claims.path("scope");
        if (!scope.isMissingNode() && !scope.isTextual()) {
            // Spring ignores a scope that is a list.
            Stream<JsonNode> items = scope.isArray() ? scope.valueStream() : Stream.of(scope);
            claims.put(
                    "scope",
                    items.filter(item -> item.isTextual() || item.isNumber())
                            .map(JsonNode::asText)
                            .collect(Collectors.joining(" ")));
        }
        return JsonBodies.of(claims);
    }

    private static void fillIn(ObjectNode claims, String member, String from) {
        if (!claims.hasNonNull(member) && claims.hasNonNull(from)) {
            claims.set(member, claims.get(from));
        }
    }
}
