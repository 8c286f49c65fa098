package dev.feedgate.source.keycloak;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.source.Trial;
import dev.feedgate.support.Answer;
import io.vertx.core.json.Json;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The Keycloak that {@code src/test/trial} unpacks, on loopback, with the realm of the example in {@code conf/}. */
public final class RealKeycloak implements AutoCloseable {
    public static final String SECRET = "only-for-this-test";
    static final String BACK = "http://127.0.0.1/back";

    private static final Path HOME = Path.of("target/keycloak-26.7.3");
    private static final Pattern FORM = Pattern.compile("<form[^>]* action=\"([^\"]+)\"");

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final int port = Trial.freePort();
    private final Process server;
    private String adminToken;
    private Instant renewAt = Instant.EPOCH;

    /** Starts with only the quick JIT compiler, which shortens a trial. */
    RealKeycloak() throws IOException {
        this("-XX:TieredStopAtLevel=1");
    }

    private RealKeycloak(String jvmFlags) throws IOException {
        assertThat(HOME).as("run src/test/trial keycloak").isDirectory();
        Path imports = Files.createDirectories(HOME.resolve("data/import"));
        Files.copy(
                Path.of("conf/keycloak/realm.json"),
                imports.resolve("shop-realm.json"),
                StandardCopyOption.REPLACE_EXISTING);
        ProcessBuilder process = new ProcessBuilder(
                        HOME.resolve("bin/kc.sh").toString(),
                        "start-dev",
                        "--import-realm",
                        "--db=dev-mem",
                        "--cache=local",
                        "--http-host=127.0.0.1",
                        "--http-port=" + port)
                .redirectErrorStream(true)
                .redirectOutput(HOME.resolve("keycloak.log").toFile());
        process.environment().put("JAVA_OPTS_APPEND", jvmFlags);
        process.environment().put("KC_BOOTSTRAP_ADMIN_USERNAME", "admin");
        for (String name : new String[] {"KC_BOOTSTRAP_ADMIN_PASSWORD", "PASSWORD", "CLIENT_SECRET"}) {
            process.environment().put(name, SECRET);
        }
        server = process.start();
    }

    public static boolean isUnpacked() {
        return Files.isDirectory(HOME);
    }

    /** For measuring its speed. */
    public static RealKeycloak atFullSpeed() throws IOException {
        return new RealKeycloak("");
    }

    /** The JVM, which the start script may have as its child. */
    public ProcessHandle process() {
        return server.descendants().reduce((parent, child) -> child).orElse(server.toHandle());
    }

    public void awaitReady() {
        await().atMost(Duration.ofMinutes(8))
                .pollInterval(Duration.ofSeconds(1))
                .failFast("see " + HOME + "/keycloak.log", () -> !server.isAlive())
                .ignoreExceptions()
                .until(() -> admin("GET", "", null).status() == 200);
    }

    public String url() {
        return "http://127.0.0.1:" + port;
    }

    public String issuer() {
        return url() + "/realms/shop";
    }

    /** Fails unless it works. */
    public Answer admin(String method, String path, Object body) {
        if (Instant.now().isAfter(renewAt)) {
            String login =
                    form("grant_type", "password", "client_id", "admin-cli", "username", "admin", "password", SECRET);
            adminToken = post(url() + "/realms/master/protocol/openid-connect/token", login, "")
                    .expect(200)
                    .json()
                    .getString("access_token");
            renewAt = Instant.now().plusSeconds(30);
        }
        Answer answer = send(HttpRequest.newBuilder(URI.create(url() + "/admin/realms/shop" + path))
                .header("Authorization", "Bearer " + adminToken)
                .header("Content-Type", "application/json")
                .method(method, BodyPublishers.ofString(body == null ? "" : Json.encode(body))));
        assertThat(answer.status()).as("%s %s: %s", method, path, answer.text()).isBetween(200, 204);
        return answer;
    }

    /** Returns the id. */
    public String create(String path, Object body) {
        return admin("POST", path, body).header("Location").replaceFirst(".*/", "");
    }

    /** Creates a user whose password is {@link #SECRET}, and returns the id. */
    String createUser(String name) {
        return create(
                "/users",
                JsonObject.of("username", name, "firstName", "A", "lastName", "B", "email", name + "@example.com")
                        .put("enabled", true)
                        .put("credentials", List.of(Map.of("type", "password", "value", SECRET))));
    }

    /** Creates a client whose access tokens are for the audience {@code orders-api}, and returns the id. */
    String createClient(String clientId) {
        return create(
                "/clients",
                JsonObject.of("clientId", clientId, "secret", SECRET, "redirectUris", List.of(BACK))
                        .mergeIn(JsonObject.of("directAccessGrantsEnabled", true, "serviceAccountsEnabled", true))
                        .put("protocolMappers", List.of(audienceMapper("orders-api"))));
    }

    /** Creates a client that may {@link #exchange} the tokens which the client with that id gets from then on. */
    void createExchanger(String clientId, String sourceId) {
        Map<String, String> exchanges = Map.of(
                "standard.token.exchange.enabled", "true",
                "standard.token.exchange.enableRefreshRequestedTokenType", "SAME_SESSION");
        admin("PUT", "/clients/" + createClient(clientId), Map.of("attributes", exchanges));
        create("/clients/" + sourceId + "/protocol-mappers/models", audienceMapper(clientId));
    }

    /** Returns the access token that a client gets in exchange for another client's. */
    String exchange(String client, String token) {
        return oidc(
                        "token", client,
                        "grant_type", "urn:ietf:params:oauth:grant-type:token-exchange",
                        "subject_token", token,
                        "subject_token_type", "urn:ietf:params:oauth:token-type:access_token",
                        "requested_token_type", "urn:ietf:params:oauth:token-type:refresh_token")
                .expect(200)
                .json()
                .getString("access_token");
    }

    JsonObject first(String path) {
        return new JsonArray(admin("GET", path, null).text()).getJsonObject(0);
    }

    /** Posts to one of the realm's OpenID Connect endpoints, as a client. */
    public Answer oidc(String endpoint, String client, String... fields) {
        String body = form("client_id", client, "client_secret", SECRET) + "&" + form(fields);
        return post(issuer() + "/protocol/openid-connect/" + endpoint, body, "");
    }

    /** Logs a user in at a client with the password {@link #SECRET}, and returns the tokens. */
    public JsonObject logIn(String user, String client, String scope) {
        return oidc("token", client, "grant_type", "password", "username", user, "password", SECRET, "scope", scope)
                .expect(200)
                .json();
    }

    /** Calls the API of the user's own account. */
    void account(String method, String path, String token) {
        send(HttpRequest.newBuilder(URI.create(issuer() + "/account" + path))
                        .headers("Authorization", "Bearer " + token, "Accept", "application/json")
                        .method(method, BodyPublishers.noBody()))
                .expect(204);
    }

    /** Opens a page as a browser would, and submits each of the few forms that follow with these fields. */
    void browse(String page, String... fields) {
        Map<String, String> cookies = new HashMap<>();
        Answer answer = follow(get(issuer() + "/protocol/openid-connect/" + page, cookies), cookies);
        for (int forms = 0; forms < 4 && answer.status() == 200; forms++) {
            Matcher action = FORM.matcher(answer.text());
            assertThat(action.find()).as(answer.text()).isTrue();
            answer = follow(post(action.group(1).replace("&amp;", "&"), form(fields), header(cookies)), cookies);
        }
        assertThat(answer.expect(302).header("Location")).contains("code=");
    }

    @Override
    public void close() {
        server.descendants().forEach(ProcessHandle::destroyForcibly);
        server.destroyForcibly().onExit().join();
    }

    /** Up to the redirect that leads back to the client. */
    private Answer follow(Answer answer, Map<String, String> cookies) {
        for (String cookie : answer.response().headers().allValues("Set-Cookie")) {
            cookies.put(cookie.split("=", 2)[0], cookie.split(";", 2)[0]);
        }
        boolean stays = answer.status() == 302 && answer.header("Location").startsWith(issuer());
        return stays ? follow(get(answer.header("Location"), cookies), cookies) : answer;
    }

    private Answer get(String url, Map<String, String> cookies) {
        return send(HttpRequest.newBuilder(URI.create(url)).header("Cookie", header(cookies)));
    }

    private Answer post(String url, String form, String cookies) {
        return send(HttpRequest.newBuilder(URI.create(url))
                .header("Content-Type", "application/x-www-form-urlencoded")
                .header("Cookie", cookies)
                .POST(BodyPublishers.ofString(form)));
    }

    private Answer send(HttpRequest.Builder request) {
        return new Answer(http.sendAsync(request.timeout(Duration.ofMinutes(1)).build(), BodyHandlers.ofByteArray())
                .join());
    }

    private static JsonObject audienceMapper(String audience) {
        return JsonObject.of("name", audience, "protocol", "openid-connect", "protocolMapper", "oidc-audience-mapper")
                .put("config", Map.of("included.custom.audience", audience, "access.token.claim", "true"));
    }

    private static String header(Map<String, String> cookies) {
        return String.join("; ", cookies.values());
    }

    private static String form(String... fields) {
        StringJoiner form = new StringJoiner("&");
        for (int i = 0; i < fields.length; i += 2) {
            form.add(fields[i] + "=" + URLEncoder.encode(fields[i + 1], UTF_8));
        }
        return form.toString();
    }
}
