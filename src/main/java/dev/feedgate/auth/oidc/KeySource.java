package dev.feedgate.auth.oidc;

import dev.feedgate.config.IssuerSettings;
import dev.feedgate.config.KeySetFile;
import dev.feedgate.remote.JsonClient;
import dev.feedgate.remote.RemoteFailure;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Consumer;

/** Fetches an issuer's keys from where its settings say: a file, a URL, or the URL in its discovery document. */
public final class KeySource {
    private static final JsonClient.Limits LIMITS =
            new JsonClient.Limits(Duration.ofSeconds(4), 1, 4, KeySetFile.MAX_BYTES);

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

    /** Says how many usable keys the issuer has, or fails with the reason why it has none. */
    public static Future<String> probe(Vertx vertx, IssuerSettings settings, Consumer<String> warn) {
        return new KeySource(vertx, settings).fetch().map(set -> {
            if (set.warning() != null) {
                warn.accept(set.warning());
            }
            if (set.keys().isEmpty()) {
                throw new RemoteFailure("it has no signing key that can be used");
            }
            return "signing keys: " + set.keys().size();
        });
    }

    Future<KeySet> fetch() {
        Path file = settings.jwksFile();
        if (file != null) {
            return vertx.executeBlocking(() -> KeySet.of(KeySetFile.read(file)), false);
        }
        String configured = settings.jwksUrl();
        Future<String> url = configured != null ? Future.succeededFuture(configured) : discovery.endpoint("jwks_uri");
        return url.compose(client::getDocument).compose(json -> vertx.executeBlocking(() -> KeySet.of(json), false));
    }
}
