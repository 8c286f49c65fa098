package dev.feedgate.deploy;

import static dev.feedgate.support.TestIssuer.check;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.Program;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Tries back-channel logout and {@code askIssuer} with npm's {@code oidc-provider}. It runs only on request:
 * {@code src/test/trial oidc-provider}. Each test has a new user, with a browser of their own.
 */
class OidcProviderTrial {
    private static final String SECRET = "only-for-this-test";
    private static final String BACK = "http://127.0.0.1/back";
    private static final Duration CACHE_FOR = Duration.ofSeconds(1);

    @AutoClose
    private static TestPod pod;

    private static Program server;
    private static Client provider;

    private final String user = "u" + UUID.randomUUID();
    private final Map<String, String> cookies = new HashMap<>();

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        int port = Tools.freePort();
        String issuer = "http://127.0.0.1:" + port;
        JsonObject plain = JsonObject.of("name", "plain", "issuer", issuer, "audience", "orders-api");
        Map<String, Object> logouts = Map.of("issuer", issuer, "clients", List.of("web"));
        pod = TestPod.onNewDatabase()
                .with("auth.issuers", List.of(Map.of("url", issuer)))
                .with(
                        "checks",
                        List.of(plain, asking(plain, "often", CACHE_FOR), asking(plain, "once", Duration.ofHours(1))))
                .with("sources", List.of(Map.of("name", "sso", "backchannel", logouts)))
                .start();

        Tools.installNpmProject(Path.of("src/test/oidc-provider"), folder);
        server = Tools.serve(folder, port, "node", "provider.js", "" + port, SECRET, pod.url("/identity/logout/sso"));
        provider = new Client(port, 0);
        // The pod started first, so its first fetch of keys failed. The provider waits only 2.5 s for a logout's
        // answer.
        await().atMost(Duration.ofSeconds(30))
                .until(() -> pod.metric("feedgate_issuer_key_fetches_total", "result=\"ok\"") > 0);
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Test
    void aLogoutStopsTheUsersJwtAndSparesTheNextLogin() {
        String token = logIn("jwt").getString("access_token");
        assertThat(check(pod, "plain", token).expect(200).header("X-User-Id")).isEqualTo(user);

        logOut();

        assertThat(check(pod, "plain", token).error(401)).contains("revoked");
        // A logout also covers the tokens of its own second and of the next one.
        pause(Duration.ofSeconds(2));
        check(pod, "plain", logIn("jwt").getString("access_token")).expect(200);
    }

    @Test
    void aLogoutStopsAnOpaqueTokenWhoseAnswerIsCached() {
        String token = logIn("opaque").getString("access_token");
        assertThat(check(pod, "once", token).expect(200).header("X-User-Id")).isEqualTo(user);

        logOut();

        assertThat(check(pod, "once", token).error(401)).contains("revoked");
    }

    @Test
    void anOpaqueTokenThatTheProviderRevokesStopsWithinCacheFor() {
        String token = logIn("opaque").getString("access_token");
        assertThat(check(pod, "plain", token).error(401)).contains("not a JWT");
        check(pod, "often", token).expect(200);

        asClient("/token/revocation", "token=" + token);
        pause(CACHE_FOR);

        assertThat(check(pod, "often", token).error(401)).contains("not active");
    }

    @Test
    void aRefreshTokenAndAnIdTokenDoNotPass() {
        JsonObject tokens = logIn("opaque");
        String refreshToken = tokens.getString("refresh_token");
        check(pod, "often", tokens.getString("access_token")).expect(200);
        assertThat(asClient("/token/introspection", "token=" + refreshToken)
                        .json()
                        .getBoolean("active"))
                .isTrue();

        check(pod, "often", refreshToken).expect(401);
        check(pod, "often", tokens.getString("id_token")).expect(401);
    }

    /** This provider introspects only opaque tokens, so a check for its JWTs must do without {@code askIssuer}. */
    @Test
    void askingAboutAJwtGives503() {
        String token = logIn("jwt").getString("access_token");
        check(pod, "plain", token).expect(200);
        pause(CACHE_FOR);

        assertThat(check(pod, "often", token).error(503)).contains("did not confirm");
    }

    /** Goes through the provider's login and consent pages, and redeems the code. */
    private JsonObject logIn(String format) {
        Answer answer = browse(
                "GET",
                "/auth?response_type=code&client_id=web&scope=openid+orders&redirect_uri=" + BACK
                        + "&resource=urn:orders:" + format,
                "");
        for (int pages = 0; pages < 2 && answer.status() == 200; pages++) {
            answer = submit(answer, "prompt", "login=" + user + "&password=any");
        }
        String code = find("[?&]code=([^&]+)", answer.expect(303).header("Location"));
        return asClient("/token", "grant_type=authorization_code&redirect_uri=" + BACK + "&code=" + code)
                .json();
    }

    private void logOut() {
        submit(browse("GET", "/session/end", "").expect(200), "xsrf", "logout=yes")
                .expect(200);
        server.awaitOutput(Pattern.compile("logged out " + user));
    }

    private Answer submit(Answer page, String hiddenField, String fields) {
        String hidden = hiddenField + "=" + find("name=\"" + hiddenField + "\" value=\"([^\"]+)\"", page.text());
        return browse("POST", find(" action=\"([^\"]+)\"", page.text()), hidden + "&" + fields);
    }

    /** Keeps cookies, and follows redirects up to the one that leads back to the client. */
    private Answer browse(String method, String url, String form) {
        Answer answer = send(method, url, form, "Cookie", String.join("; ", cookies.values()));
        for (String cookie : answer.response().headers().allValues("Set-Cookie")) {
            cookies.put(cookie.split("=", 2)[0], cookie.split(";", 2)[0]);
        }
        String next = answer.header("Location");
        return next == null || next.startsWith(BACK) ? answer : browse("GET", next, "");
    }

    private static Answer asClient(String path, String form) {
        String basic = Base64.getEncoder().encodeToString(("web:" + SECRET).getBytes(UTF_8));
        return send("POST", path, form, "Authorization", "Basic " + basic).expect(200);
    }

    private static Answer send(String method, String url, String form, String header, String value) {
        return provider.send(
                method, url, form.getBytes(UTF_8), "Content-Type", "application/x-www-form-urlencoded", header, value);
    }

    private static void pause(Duration time) {
        await().pollDelay(time).until(() -> true);
    }

    private static String find(String regex, String text) {
        Matcher match = Pattern.compile(regex).matcher(text);
        assertThat(match.find()).as("%s in %s", regex, text).isTrue();
        return match.group(1);
    }

    private static JsonObject asking(JsonObject check, String name, Duration cacheFor) {
        return check.copy()
                .put("name", name)
                .put(
                        "askIssuer",
                        Map.of(
                                "clientId",
                                "orders-api",
                                "clientSecret",
                                SECRET,
                                "cacheFor",
                                cacheFor.toSeconds() + "s"));
    }
}
