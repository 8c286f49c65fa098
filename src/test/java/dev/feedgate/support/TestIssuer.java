package dev.feedgate.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.nimbusds.jose.JOSEException;
import com.nimbusds.jose.JWSAlgorithm;
import com.nimbusds.jose.JWSHeader;
import com.nimbusds.jose.JWSSigner;
import com.nimbusds.jose.crypto.ECDSASigner;
import com.nimbusds.jose.crypto.RSASSASigner;
import com.nimbusds.jose.crypto.opts.AllowWeakRSAKey;
import com.nimbusds.jose.jwk.Curve;
import com.nimbusds.jose.jwk.ECKey;
import com.nimbusds.jose.jwk.JWK;
import com.nimbusds.jose.jwk.RSAKey;
import com.nimbusds.jose.jwk.gen.ECKeyGenerator;
import com.nimbusds.jose.jwk.gen.RSAKeyGenerator;
import io.netty.handler.codec.http.QueryStringDecoder;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.json.JsonObject;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;

/** An OIDC issuer on loopback. Its tokens are for the feed and for the check {@code orders}, and read the tenant t1. */
public final class TestIssuer implements AutoCloseable {
    public static final String CHECK = "/identity/check/orders";
    /** It has characters that form-encoding changes. */
    public static final String CLIENT_SECRET = "s3cret +%:&";

    public static final JWK RSA = rsaKey("rsa-1", 2048);
    public static final JWK EC = ecKey("ec-1");

    /** What it publishes. */
    public final List<Object> keys = new CopyOnWriteArrayList<>(List.of(published(RSA), published(EC)));

    public final AtomicInteger keyFetches = new AtomicInteger();
    public volatile boolean away;

    /** What introspection answers about each token that it knows. It calls any other inactive. */
    public final Map<String, JsonObject> answers = new ConcurrentHashMap<>();

    /** Every token that introspection was asked about. */
    public final List<String> asked = new CopyOnWriteArrayList<>();

    /** Introspection decides at once, and sends its answer when the future that this gives for the token completes. */
    public volatile Function<String, CompletableFuture<?>> hold = token -> CompletableFuture.completedFuture(null);

    private final FakeServer server = new FakeServer(this::answer);

    public String url() {
        return server.url().replace(Client.FEED, "/realms/test");
    }

    public PodBuilder trustedBy(PodBuilder pod) {
        return pod.with(
                        "auth.issuers",
                        List.of(Map.of("url", url(), "audience", "feedgate", "tenantsClaim", "tenants")))
                .with("checks", List.of(Map.of("name", "orders", "issuer", url(), "audience", "orders-api")));
    }

    /** Those of a good token of a new user, issued five seconds ago. */
    public JsonObject claims() {
        long now = Instant.now().getEpochSecond();
        return JsonObject.of("iss", url(), "aud", List.of("feedgate", "orders-api"), "iat", now - 5, "exp", now + 3600)
                .put("sub", UUID.randomUUID().toString())
                .put("sid", UUID.randomUUID().toString())
                .put("jti", UUID.randomUUID().toString())
                .put("azp", "shop")
                .put("tenants", List.of("t1"))
                .put("realm_access", JsonObject.of("roles", List.of("observer")));
    }

    /** An item of {@code checks} for the audience of this issuer's tokens. */
    public JsonObject plainCheck(String name) {
        return JsonObject.of("name", name, "issuer", url(), "audience", "orders-api");
    }

    public JsonObject askingCheck(String name, String cacheFor) {
        return plainCheck(name)
                .put(
                        "askIssuer",
                        JsonObject.of("clientId", "orders-api", "clientSecret", CLIENT_SECRET, "cacheFor", cacheFor));
    }

    /** Makes introspection call the token active, with these claims, and returns the token. */
    public String activate(String token, JsonObject claims) {
        answers.put(token, claims.copy().put("active", true));
        return token;
    }

    public String opaque(JsonObject claims) {
        return activate(UUID.randomUUID().toString(), claims);
    }

    /** A JWT that leaves its user, audience and roles to introspection. */
    public String lightweight(JsonObject claims) {
        JsonObject own = claims.copy();
        List.of("sub", "aud", "realm_access", "tenants").forEach(own::remove);
        return activate(sign(own), claims);
    }

    /** The claims of a logout token for the client {@code shop}, about a new user and session. */
    public JsonObject logoutClaims() {
        return JsonObject.of("iss", url(), "aud", "shop", "iat", Instant.now().getEpochSecond())
                .put("sub", UUID.randomUUID().toString())
                .put("sid", UUID.randomUUID().toString())
                .put("events", JsonObject.of("http://schemas.openid.net/event/backchannel-logout", JsonObject.of()));
    }

    public String token() {
        return sign(claims());
    }

    public static String sign(JsonObject claims) {
        return sign(RSA, JsonObject.of("alg", "RS256", "kid", RSA.getKeyID()), claims);
    }

    public static String sign(JWK key, JsonObject header, JsonObject claims) {
        String signed = encoded(header) + "." + encoded(claims);
        try {
            JWSSigner signer = key instanceof RSAKey rsa
                    ? new RSASSASigner(rsa, Set.of(AllowWeakRSAKey.getInstance()))
                    : new ECDSASigner((ECKey) key);
            return signed + "."
                    + signer.sign(new JWSHeader(JWSAlgorithm.parse(header.getString("alg"))), signed.getBytes(UTF_8));
        } catch (JOSEException e) {
            throw new IllegalStateException(e);
        }
    }

    public static String encoded(JsonObject json) {
        return Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(json.encode().getBytes(UTF_8));
    }

    public static JsonObject published(JWK key) {
        return new JsonObject(key.toPublicJWK().toJSONString());
    }

    public static Answer check(Client pod, String token) {
        return pod.send("GET", CHECK, null, "Authorization", "Bearer " + token);
    }

    public static Answer check(Client pod, String name, String token) {
        return pod.send("GET", "/identity/check/" + name, null, "Authorization", "Bearer " + token);
    }

    public static JWK rsaKey(String id, int bits) {
        try {
            return new RSAKeyGenerator(bits, true).keyID(id).generate();
        } catch (JOSEException e) {
            throw new IllegalStateException(e);
        }
    }

    public static JWK ecKey(String id) {
        try {
            return new ECKeyGenerator(Curve.P_256).keyID(id).generate();
        } catch (JOSEException e) {
            throw new IllegalStateException(e);
        }
    }

    private void introspect(FakeServer.Request form, HttpServerRequest request) {
        String token = new QueryStringDecoder(form.body(), false)
                .parameters()
                .get("token")
                .get(0);
        asked.add(token);
        String basic = "orders-api:" + URLEncoder.encode(CLIENT_SECRET, UTF_8);
        boolean known = ("Basic " + Base64.getEncoder().encodeToString(basic.getBytes(UTF_8)))
                .equals(request.getHeader("Authorization"));
        String answer =
                answers.getOrDefault(token, JsonObject.of("active", false)).encode();
        int status = away ? 502 : known ? 200 : 401;
        var unused = hold.apply(token)
                .thenRun(() -> request.response().setStatusCode(status).end(status == 200 ? answer : ""));
    }

    private void answer(FakeServer.Request sent, HttpServerRequest request) {
        if (request.path().endsWith("/introspect")) {
            introspect(sent, request);
            return;
        }
        boolean forKeys = request.path().endsWith("/keys");
        keyFetches.addAndGet(forKeys ? 1 : 0);
        JsonObject body = forKeys
                ? JsonObject.of("keys", keys)
                : JsonObject.of(
                        "issuer", url(), "jwks_uri", url() + "/keys", "introspection_endpoint", url() + "/introspect");
        request.response().setStatusCode(away ? 502 : 200).end(body.encode());
    }

    @Override
    public void close() {
        server.close();
    }
}
