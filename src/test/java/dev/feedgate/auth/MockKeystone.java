package dev.feedgate.auth;

import dev.feedgate.support.PodBuilder;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.json.JsonObject;
import java.net.URI;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;

/** Keystone's token calls on loopback, in one version of its API, with the means to make them go wrong. */
final class MockKeystone implements AutoCloseable {
    private static final String PASSWORD = "pass \"word\" é";

    /** @param tenant null for a token that is not scoped to a project */
    record User(String id, String token, String tenant, List<String> roles, String expires) {
        String[] header() {
            return new String[] {"X-Auth-Token", token};
        }

        String apiKey() {
            return "key:of-" + id;
        }
    }

    final AtomicInteger logIns = new AtomicInteger();

    /** The token of each validation that came with a good service token. */
    final List<String> validated = new CopyOnWriteArrayList<>();

    /** The {@code auth} object of the latest log-in by password. */
    volatile JsonObject lastLogIn;

    /** The holder of the latest service token. */
    volatile User serviceUser;

    private final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    private final boolean v3;
    private final String url;
    private final Map<String, User> users = new ConcurrentHashMap<>();
    private final Set<String> serviceTokens = ConcurrentHashMap.newKeySet();
    private volatile Consumer<HttpServerRequest> fault;
    private volatile CompletableFuture<Void> gate = CompletableFuture.allOf();

    MockKeystone(String api) {
        this(api, new HttpServerOptions().setMaxInitialLineLength(16 << 10).setMaxHeaderSize(16 << 10));
    }

    MockKeystone(String api, HttpServerOptions options) {
        v3 = api.equals("v3");
        int port = vertx.createHttpServer(options)
                .exceptionHandler(refusedHandshake -> {})
                .requestHandler(this::handle)
                .listen(0, "127.0.0.1")
                .await()
                .actualPort();
        url = (options.isSsl() ? "https" : "http") + "://127.0.0.1:" + port;
    }

    String url() {
        return url;
    }

    PodBuilder trustedBy(PodBuilder pod) {
        return pod.with("auth.keystone.url", url)
                .with("auth.keystone.api", v3 ? "v3" : "v2")
                .with("auth.keystone.username", "feedgate")
                .with("auth.keystone.password", PASSWORD)
                .with("auth.keystone.project", "service")
                .with("auth.keystone.timeout", "30s");
    }

    User reader(String tenant) {
        return issue(tenant, "cloudfeeds:observer");
    }

    User issue(String tenant, String... roles) {
        return add(new User(random(), random(), tenant, List.of(roles), "2999-01-01T00:00:00.000000Z"));
    }

    User readerUntil(String tenant, String expires) {
        return add(new User(random(), random(), tenant, List.of("observer"), expires));
    }

    User add(User user) {
        users.put(user.token(), user);
        return user;
    }

    void revoke(User user) {
        users.remove(user.token());
    }

    void expireServiceTokens() {
        serviceTokens.clear();
    }

    long validationsOf(User user) {
        return validated.stream().filter(user.token()::equals).count();
    }

    /** Validations are decided on arrival, and answered once the returned future is completed. */
    CompletableFuture<Void> holdAnswers() {
        gate = new CompletableFuture<>();
        return gate;
    }

    /** Takes over every validation, until {@link #recover}. */
    void breakWith(Consumer<HttpServerRequest> answer) {
        fault = answer;
    }

    void recover() {
        fault = null;
        gate.complete(null);
    }

    @Override
    public void close() {
        vertx.close().await();
    }

    private void handle(HttpServerRequest request) {
        String route = v3 ? "/v3/auth/tokens" : "/v2.0/tokens";
        Consumer<HttpServerRequest> broken = fault;
        if (request.method().equals(HttpMethod.POST) && request.path().equals(route)) {
            request.body().onSuccess(body -> logIn(body.toJsonObject().getJsonObject("auth"), request.response()));
        } else if (broken != null) {
            broken.accept(request);
        } else if (!serviceTokens.contains(String.valueOf(request.getHeader("X-Auth-Token")))) {
            request.response().setStatusCode(401).end();
        } else if (v3 && request.path().equals(route)) {
            validate(request.getHeader("X-Subject-Token"), request.response());
        } else if (!v3 && request.uri().matches(route + "/[^/?#;]+")) {
            validate(URI.create(request.uri()).getPath().substring(route.length() + 1), request.response());
        } else {
            request.response().setStatusCode(400).end();
        }
    }

    private void logIn(JsonObject auth, HttpServerResponse response) {
        JsonObject key = auth.getJsonObject("RAX-KSKEY:apiKeyCredentials");
        if (key != null) {
            users.values().stream()
                    .filter(user -> key.equals(JsonObject.of("username", user.id(), "apiKey", user.apiKey())))
                    .findFirst()
                    .ifPresentOrElse(
                            user -> describe(user, response),
                            () -> response.setStatusCode(401).end());
            return;
        }
        logIns.incrementAndGet();
        lastLogIn = auth;
        JsonObject credentials = v3
                ? auth.getJsonObject("identity").getJsonObject("password").getJsonObject("user")
                : auth.getJsonObject("passwordCredentials");
        if (PASSWORD.equals(credentials.getString("password"))) {
            User service = issue("service", "service");
            serviceTokens.add(service.token());
            serviceUser = service;
            describe(service, response.setStatusCode(v3 ? 201 : 200));
        } else {
            response.setStatusCode(401).end();
        }
    }

    private void validate(String token, HttpServerResponse response) {
        User user = users.get(token);
        Future<Void> released = Future.fromCompletionStage(gate, vertx.getOrCreateContext());
        validated.add(token);
        released.onSuccess(now -> {
            if (user == null) {
                response.setStatusCode(404).end();
            } else {
                describe(user, response.setStatusCode(v3 ? 200 : 203));
            }
        });
    }

    private void describe(User user, HttpServerResponse response) {
        List<JsonObject> roles =
                user.roles().stream().map(role -> JsonObject.of("name", role)).toList();
        JsonObject who = JsonObject.of("id", user.id());
        JsonObject token = new JsonObject();
        if (user.tenant() != null) {
            token.put(v3 ? "project" : "tenant", JsonObject.of("id", user.tenant()));
        }
        if (v3) {
            token.put("user", who).put("roles", roles).put("expires_at", user.expires());
            response.putHeader("X-Subject-Token", user.token())
                    .end(JsonObject.of("token", token).encode());
        } else {
            token.put("id", user.token()).put("expires", user.expires());
            response.end(JsonObject.of("access", JsonObject.of("token", token, "user", who.put("roles", roles)))
                    .encode());
        }
    }

    private static String random() {
        return UUID.randomUUID().toString();
    }
}
