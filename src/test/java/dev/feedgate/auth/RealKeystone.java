package dev.feedgate.auth;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Answer;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The Keystone that is installed on this machine, on loopback, with its configuration and SQLite in one folder. */
public final class RealKeystone implements AutoCloseable {
    public static final String PASSWORD = "only-for-this-test";
    static final JsonObject SYSTEM = JsonObject.of("system", JsonObject.of("all", true));
    static final JsonObject DOMAIN = JsonObject.of("domain", JsonObject.of("id", "default"));

    private static final String CONFIG = "--config-file=keystone.conf";

    private final Path folder;
    private final int port;
    private Process server;
    private final Map<String, String> roleIds = new HashMap<>();
    private String adminToken;

    public RealKeystone(Path folder) throws IOException, InterruptedException {
        this.folder = folder;
        Files.writeString(folder.resolve("keystone.conf"), """
                [database]
                connection = sqlite:///%1$s/keystone.db
                sqlite_synchronous = false
                [fernet_tokens]
                key_repository = %1$s/keys
                [fernet_receipts]
                key_repository = %1$s/keys
                [identity]
                password_hash_rounds = 4
                [cache]
                enabled = false
                """.formatted(folder));
        byte[] key = new byte[32];
        new SecureRandom().nextBytes(key);
        Files.write(
                Files.createDirectory(folder.resolve("keys")).resolve("0"),
                Base64.getUrlEncoder().encode(key));
        // Keystone leaves cursors open, which lock out its own writes unless SQLite has a write-ahead log.
        run("python3", "-c", "import sqlite3; sqlite3.connect('keystone.db').execute('PRAGMA journal_mode = WAL')");
        run("keystone-manage", CONFIG, "db_sync");
        run("keystone-manage", CONFIG, "bootstrap", "--bootstrap-password", PASSWORD);
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = free.getLocalPort();
        }
        serve("");
    }

    /** With further lines of configuration, in place of those of the last restart. */
    public void restartWith(String configuration) throws IOException {
        close();
        serve(configuration);
        awaitReady();
    }

    /** Writes it straight into the database. */
    public void addRevocationEvent(String column, String id) {
        String insert = ("INSERT INTO revocation_event (%s, issued_before, revoked_at)"
                        + " VALUES ('%s', datetime() || '.000000', datetime() || '.000000')")
                .formatted(column, id);
        try {
            run(
                    "python3",
                    "-c",
                    "import sqlite3, sys; sqlite3.connect('keystone.db').executescript(sys.argv[1])",
                    insert);
        } catch (IOException | InterruptedException e) {
            throw new IllegalStateException(e);
        }
    }

    public static JsonObject project(String id) {
        return JsonObject.of("project", JsonObject.of("id", id));
    }

    void awaitReady() {
        await().atMost(Duration.ofMinutes(2))
                .ignoreExceptions()
                .until(() -> send("GET", "", null).status() == 200);
        adminToken = issue("admin", SYSTEM);
        for (Object role : call("GET", "/roles", null).expect(200).json().getJsonArray("roles")) {
            roleIds.put(((JsonObject) role).getString("name"), ((JsonObject) role).getString("id"));
        }
    }

    public String url() {
        return "http://127.0.0.1:" + port + "/v3";
    }

    public String createProject(String name) {
        return create("project", JsonObject.of("name", name, "domain_id", "default"));
    }

    public String createUser(String name) {
        return create("user", JsonObject.of("name", name, "domain_id", "default", "password", PASSWORD));
    }

    /** @param target {@code system}, {@code domains/ID} or {@code projects/ID} */
    public void grant(String role, String userId, String target) {
        String roleId = roleIds.computeIfAbsent(role, name -> create("role", JsonObject.of("name", name)));
        call("PUT", "/%s/users/%s/roles/%s".formatted(target, userId, roleId), null)
                .expect(204);
    }

    void disable(String userId) {
        call("PATCH", "/users/" + userId, JsonObject.of("user", JsonObject.of("enabled", false)))
                .expect(200);
    }

    /** @param scope one of the scopes here, or {@code "unscoped"} */
    public String issue(String username, Object scope) {
        JsonObject user = JsonObject.of("name", username, "password", PASSWORD).mergeIn(DOMAIN);
        JsonObject identity = JsonObject.of("methods", List.of("password"), "password", JsonObject.of("user", user));
        JsonObject body = JsonObject.of("auth", JsonObject.of("identity", identity, "scope", scope));
        return send("POST", "/auth/tokens", body).expect(201).header("X-Subject-Token");
    }

    /** A token that is made from another, and so is in its chain. */
    public String rescope(String token, Object scope) {
        JsonObject identity = JsonObject.of("methods", List.of("token"), "token", JsonObject.of("id", token));
        JsonObject body = JsonObject.of("auth", JsonObject.of("identity", identity, "scope", scope));
        return send("POST", "/auth/tokens", body).expect(201).header("X-Subject-Token");
    }

    /** GET validates it, and DELETE revokes it. */
    public Answer onToken(String method, String token) {
        return send(method, "/auth/tokens", null, "X-Auth-Token", adminToken, "X-Subject-Token", token);
    }

    /** Setting a password, even the same one, revokes the user's tokens. */
    public void revokeTokensOf(String userId) {
        call("PATCH", "/users/" + userId, JsonObject.of("user", JsonObject.of("password", PASSWORD)))
                .expect(200);
    }

    @Override
    public void close() {
        server.destroyForcibly().onExit().join();
    }

    public String create(String kind, JsonObject fields) {
        return call("POST", "/" + kind + "s", JsonObject.of(kind, fields))
                .expect(201)
                .json()
                .getJsonObject(kind)
                .getString("id");
    }

    public Answer call(String method, String path, JsonObject body) {
        return send(method, path, body, "X-Auth-Token", adminToken);
    }

    /** The server closes each connection unannounced, so no client is used twice. */
    private Answer send(String method, String path, JsonObject body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url() + path))
                .version(HttpClient.Version.HTTP_1_1)
                .header("Content-Type", "application/json")
                .method(method, BodyPublishers.ofString(body == null ? "" : body.encode()));
        if (headers.length > 0) {
            request.headers(headers);
        }
        return new Answer(HttpClient.newHttpClient()
                .sendAsync(request.build(), BodyHandlers.ofByteArray())
                .join());
    }

    private void serve(String configuration) throws IOException {
        Files.writeString(folder.resolve("more.conf"), configuration);
        server = start(
                "keystone-wsgi-public", "--host=127.0.0.1", "--port=" + port, "--", CONFIG, "--config-file=more.conf");
    }

    private void run(String... command) throws IOException, InterruptedException {
        int status = start(command).waitFor();
        assertThat(status).as(Files.readString(folder.resolve("keystone.log"))).isZero();
    }

    private Process start(String... command) throws IOException {
        ProcessBuilder process = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(
                        folder.resolve("keystone.log").toFile()));
        process.environment().put("OS_KEYSTONE_CONFIG_DIR", folder.toString());
        return process.start();
    }
}
