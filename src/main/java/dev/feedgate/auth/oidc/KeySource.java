package dev.feedgate.auth.oidc;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.feedgate.config.IssuerSettings;
import dev.feedgate.remote.JsonClient;
import dev.feedgate.remote.RemoteFailure;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** Fetches an issuer's keys from where its settings say: a file, a URL, or the URL in its discovery document. */
public final class KeySource {
    private static final int MAX_BYTES = 1 << 20;
    private static final int MAX_KEYS = 200;
    private static final JsonClient.Limits LIMITS = new JsonClient.Limits(Duration.ofSeconds(4), 1, 4, MAX_BYTES);

    private final Vertx vertx;
    private final IssuerSettings settings;
    private final JsonClient client;
    private final Discovery discovery;

    KeySource(Vertx vertx, IssuerSettings settings) {
        this.vertx = vertx;
        this.settings = settings;
        this.client = new JsonClient(vertx, LIMITS, settings.caFile());
        this.discovery = new Discovery(vertx, settings);
    }

    /** Says how many keys the issuer has, or fails with why it has none. */
    public static Future<String> probe(Vertx vertx, IssuerSettings settings) {
        return new KeySource(vertx, settings).fetch().map(keys -> {
            if (keys.isEmpty()) {
                throw new RemoteFailure("it has no signing key of ECDSA, or of RSA with 2048 bits or more");
            }
            return "signing keys: " + keys.size();
        });
    }

    /** The keys that can be used. */
    Future<List<SigningKey>> fetch() {
        Path file = settings.jwksFile();
        Future<JsonNode> keySet = file != null
                ? vertx.executeBlocking(() -> read(file), false)
                : keysUrl().compose(this::get);
        return keySet.compose(json -> vertx.executeBlocking(() -> keysIn(json), false));
    }

    private Future<String> keysUrl() {
        return settings.jwksUrl() != null ? Future.succeededFuture(settings.jwksUrl()) : discovery.endpoint("jwks_uri");
    }

    private Future<JsonNode> get(String url) {
        return client.get(url, Map.of()).map(answer -> {
            if (answer.status() != 200) {
                throw new RemoteFailure(url.replaceFirst("\\?.*", "") + " answered " + answer.status());
            }
            return answer.body();
        });
    }

    private static JsonNode read(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return new ObjectMapper().readTree(in.readNBytes(MAX_BYTES));
        } catch (JsonProcessingException malformed) {
            return MissingNode.getInstance();
        }
    }

    private static List<SigningKey> keysIn(JsonNode keySet) {
        if (!keySet.path("keys").isArray()) {
            throw new RemoteFailure("what it gave as its keys is no JSON Web Key Set");
        }
        return keySet.path("keys")
                .valueStream()
                .flatMap(key -> SigningKey.of(key).stream())
                .limit(MAX_KEYS)
                .toList();
    }
}
