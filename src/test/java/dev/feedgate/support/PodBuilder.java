package dev.feedgate.support;

import dev.feedgate.cli.Gateway;
import dev.feedgate.config.Settings;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * The configuration of a gateway under test. It has no rate limits to speak of, and knows the tokens {@link #PUBLISHER},
 * {@link #SERVICE}, {@link #INTROSPECTOR}, and {@link #tokenOf} each of the tenants t0 to t49.
 */
public final class PodBuilder {
    public static final String PUBLISHER = "publisher-secret";
    public static final String SERVICE = "service-secret";
    public static final String INTROSPECTOR = "api+secret%41";

    private final JsonObject settings = new JsonObject();
    private final JsonArray tokens = new JsonArray();

    PodBuilder() {
        with("http.port", 0).with("admin.port", 0).with("auth.tokens", tokens);
        for (String work : List.of("tenantRead", "serviceRead", "publish", "keystone")) {
            with("limits." + work, Map.of("perSecond", 1_000_000, "burst", 1_000_000));
        }
        withToken(Map.of("name", "publisher", "token", PUBLISHER, "roles", List.of("cloudfeeds:service-admin")));
        withToken(Map.of("name", "service", "token", SERVICE, "roles", List.of("cloudfeeds:service-observer")));
        withToken(Map.of("name", "the-api", "token", INTROSPECTOR, "roles", List.of("cloudfeeds:introspector")));
        for (int i = 0; i < 50; i++) {
            String tenant = "t" + i;
            withToken(Map.of(
                    "name",
                    tenant,
                    "token",
                    tokenOf(tenant),
                    "roles",
                    List.of("cloudfeeds:observer"),
                    "tenants",
                    List.of(tenant)));
        }
    }

    public static String tokenOf(String tenant) {
        return tenant + "-secret";
    }

    /** Sets a key such as {@code feed.retention} to a plain value, a list or a map. */
    public PodBuilder with(String key, Object value) {
        JsonObject section = settings;
        List<String> path = List.of(key.split("\\.", -1));
        for (String name : path.subList(0, path.size() - 1)) {
            JsonObject inner = section.getJsonObject(name, new JsonObject()).copy();
            section.put(name, inner);
            section = inner;
        }
        section.put(path.get(path.size() - 1), value);
        return this;
    }

    public PodBuilder withToken(Map<String, Object> token) {
        return with("auth.tokens", tokens.add(token));
    }

    public String yaml() {
        return settings.encodePrettily();
    }

    /** Starts it in this JVM, without waiting for its database. */
    public TestPod launch() {
        return new TestPod(Gateway.start(Settings.parse(yaml(), Map.of())));
    }

    /** Starts it in this JVM, and waits until it serves. */
    public TestPod start() {
        return connected(launch());
    }

    /** The same from a file, which the pod goes on watching. */
    public TestPod startFrom(Path file) throws IOException {
        Files.writeString(file, yaml());
        return connected(new TestPod(Gateway.start(Settings.load(file, Map.of()), file, Map.of())));
    }

    private static TestPod connected(TestPod pod) {
        try {
            pod.gateway().connected().await(60, TimeUnit.SECONDS);
            return pod;
        } catch (TimeoutException | RuntimeException e) {
            pod.close();
            throw e instanceof RuntimeException unchecked ? unchecked : new IllegalStateException(e);
        }
    }

    /** Starts it as a process of its own, which can be killed or frozen, and waits until it serves. */
    public ProcessPod spawn(Path folder) throws IOException {
        return ProcessPod.start(this, folder);
    }
}
