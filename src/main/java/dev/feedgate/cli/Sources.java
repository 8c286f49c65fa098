package dev.feedgate.cli;

import static java.util.Objects.requireNonNull;

import dev.feedgate.auth.keystone.KeystoneClient;
import dev.feedgate.auth.keystone.ServiceToken;
import dev.feedgate.config.IssuerSettings;
import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.config.Settings;
import dev.feedgate.config.SourceSettings;
import dev.feedgate.source.Source;
import dev.feedgate.source.keycloak.KeycloakSource;
import dev.feedgate.source.keystone.KeystoneSource;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * Builds the source for each kind of server.
 *
 * @param keystoneToken null if there is no {@code auth.keystone}
 */
record Sources(Vertx vertx, Settings settings, @Nullable ServiceToken keystoneToken) {
    /** Builds the sources for a command that runs no pod, and so has no service token to share. */
    static Sources apart(Vertx vertx, Settings settings) {
        KeystoneSettings keystone = settings.auth().keystone();
        return new Sources(
                vertx,
                settings,
                keystone == null
                        ? null
                        : new KeystoneClient(vertx, keystone, new SimpleMeterRegistry()).serviceToken());
    }

    /** Tries a source's server. Any thread may call this method. */
    Future<Source.Findings> inspect(SourceSettings source) {
        if (source.server() instanceof SourceSettings.Backchannel backchannel) {
            // There is no server to call, and the issuer's keys are tried with the issuer.
            String summary = "it takes logout tokens at /identity/logout/" + source.name() + "; register that URL with "
                    + String.join(", ", backchannel.clients());
            return Future.succeededFuture(new Source.Findings(summary, List.of(), List.of()));
        }
        return Future.fromCompletionStage(CompletableFuture.allOf(), vertx.getOrCreateContext())
                .compose(onEventLoop -> create(source).inspect());
    }

    /** @param source a source that is {@linkplain SourceSettings#isPolled polled} */
    Source create(SourceSettings source) {
        if (source.server() instanceof SourceSettings.Keycloak keycloak) {
            return new KeycloakSource(
                    vertx,
                    keycloak,
                    settings.auth().issuers().stream().map(IssuerSettings::url).toList());
        }
        return new KeystoneSource(
                vertx,
                source.name(),
                requireNonNull(settings.auth().keystone()),
                requireNonNull(keystoneToken),
                ((SourceSettings.Keystone) source.server()).notifications());
    }
}
