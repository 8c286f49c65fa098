package dev.feedgate.source.keycloak;

import static dev.feedgate.remote.Urls.encoded;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.nimbusds.jose.JWSObject;
import dev.feedgate.config.SourceSettings;
import dev.feedgate.remote.JsonClient;
import dev.feedgate.remote.JsonItems;
import dev.feedgate.remote.JsonListClient;
import dev.feedgate.remote.RemoteFailure;
import dev.feedgate.source.SourceEvent.LookUp;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.text.ParseException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * Calls a realm's admin API as the source's service account. Look-ups have connections of their own, so that reading
 * the events goes on however many look-ups hang.
 */
final class AdminApi {
    private static final ObjectMapper JSON = new ObjectMapper();

    /** There are connections for each kind of look-up at once: names, users, clients and the issuer. */
    private static final JsonClient.Limits LOOK_UP_LIMITS =
            new JsonClient.Limits(Duration.ofSeconds(8), 4 * LookUp.AT_ONCE, 64, 1 << 20);

    private static final JsonClient.Limits OWN_LIMITS = new JsonClient.Limits(Duration.ofSeconds(8), 2, 8, 1 << 20);

    private final SourceSettings.Keycloak settings;
    private final JsonClient client;
    private final JsonClient lookUps;
    private final JsonListClient lists;
    private final JsonListClient slowLists;
    private final String realmUrl;
    private final String adminUrl;
    private @Nullable Future<String> token;

    private @Nullable String lastIssuer;

    AdminApi(Vertx vertx, SourceSettings.Keycloak settings) {
        this.settings = settings;
        client = new JsonClient(vertx, OWN_LIMITS, settings.caFile());
        lookUps = new JsonClient(vertx, LOOK_UP_LIMITS, settings.caFile());
        slowLists = new JsonListClient(vertx, settings.caFile());
        lists = new JsonListClient(vertx, settings.caFile());
        realmUrl = settings.url() + "/realms/" + encoded(settings.realm());
        adminUrl = settings.url() + "/admin/realms/" + encoded(settings.realm()) + "/";
    }

    Future<JsonClient.Answer> get(String path) {
        return authorized(headers -> lookUps.get(adminUrl + path, headers), JsonClient.Answer::status);
    }

    Future<JsonClient.Answer> eventSettings() {
        return authorized(headers -> client.get(adminUrl + "events/config", headers), JsonClient.Answer::status);
    }

    /** Fetches a list for a look-up, and waits for it as long as the caller allows. */
    Future<JsonItems> slowList(String path, Duration patience) {
        return authorized(headers -> slowLists.get(adminUrl + path, headers, null, patience), JsonItems::status);
    }

    Future<JsonItems> list(String path) {
        return authorized(headers -> lists.get(adminUrl + path, headers, null), JsonItems::status);
    }

    /** The {@code iss} of the realm's tokens. If Keycloak fails, the last known value is used, so that no revocation waits. */
    Future<String> issuer() {
        return lookUps.get(realmUrl + "/.well-known/openid-configuration", Map.of())
                .map(answer -> {
                    String issuer = answer.body().path("issuer").textValue();
                    if (answer.status() != 200 || issuer == null) {
                        throw new RemoteFailure("its discovery document (" + answer.status() + ") names no issuer");
                    }
                    lastIssuer = issuer;
                    return issuer;
                })
                .recover(failure ->
                        lastIssuer == null ? Future.failedFuture(failure) : Future.succeededFuture(lastIssuer));
    }

    /** The roles that the last token names, if it names any. */
    List<String> roles() {
        List<String> roles = new ArrayList<>();
        try {
            String claims = JWSObject.parse(token == null ? "" : requireNonNullElse(token.result(), ""))
                    .getPayload()
                    .toString();
            JSON.readTree(claims)
                    .at("/resource_access/realm-management/roles")
                    .forEach(role -> roles.add(role.asText()));
        } catch (ParseException | JsonProcessingException opaque) {
            // The token names no roles, so only the server's answers can show which role is missing.
        }
        return roles;
    }

    /** Describes an answer that the caller cannot use. A 403 is put down to the lack of the role. */
    RemoteFailure refusal(int status, String what, String role) {
        return new RemoteFailure(
                status == 403 ? lacks(role) : "Keycloak answered the request for " + what + " with " + status);
    }

    String lacks(String role) {
        return "the client " + settings.clientId() + " lacks the role " + role
                + " of realm-management; assign it under Clients > Service accounts roles";
    }

    /**
     * Makes a call with the service account's token, and tries once more after a 401. The token may have expired, or
     * have been revoked by the very event that is to be read.
     */
    private <T> Future<T> authorized(Function<Map<String, String>, Future<T>> call, ToIntFunction<T> status) {
        return attempt(call, status)
                .compose(answer ->
                        status.applyAsInt(answer) == 401 ? attempt(call, status) : Future.succeededFuture(answer));
    }

    /** A token has the roles that it was issued with, so after a 403 only a new token can succeed. */
    private <T> Future<T> attempt(Function<Map<String, String>, Future<T>> call, ToIntFunction<T> status) {
        if (token == null || token.failed()) {
            token = logIn();
        }
        Future<String> used = token;
        return used.compose(secret -> call.apply(Map.of("Authorization", "Bearer " + secret)))
                .map(answer -> {
                    int code = status.applyAsInt(answer);
                    if ((code == 401 || code == 403) && used.equals(token)) {
                        token = null;
                    }
                    return answer;
                });
    }

    private Future<String> logIn() {
        Map<String, String> form = Map.of(
                "grant_type", "client_credentials",
                "client_id", settings.clientId(),
                "client_secret", settings.clientSecret());
        return client.postForm(realmUrl + "/protocol/openid-connect/token", Map.of(), form)
                .map(answer -> {
                    String issued = answer.body().path("access_token").asText("");
                    if (answer.status() == 200 && issued.matches("[!-~]+")) {
                        return issued;
                    }
                    throw new RemoteFailure("Keycloak answered the log-in of the client " + settings.clientId()
                            + " with " + answer.status() + remedy(answer.status()));
                });
    }

    private static String remedy(int status) {
        return switch (status) {
            case 400, 401 ->
                "; check clientId and clientSecret, and that the client has Client authentication"
                        + " and Service accounts roles switched on";
            case 404 -> "; check url and realm";
            default -> "";
        };
    }
}
