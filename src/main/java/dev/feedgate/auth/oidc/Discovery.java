package dev.feedgate.auth.oidc;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.config.IssuerSettings;
import dev.feedgate.feed.Text;
import dev.feedgate.remote.JsonClient;
import dev.feedgate.remote.RemoteFailure;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;

/** Finds an issuer's endpoints in its OpenID Connect discovery document. Any thread may call it. */
public final class Discovery {
    private static final JsonClient.Limits LIMITS = new JsonClient.Limits(Duration.ofSeconds(4), 1, 4, 1 << 20);

    private final String issuer;
    private final JsonClient client;

    public Discovery(Vertx vertx, IssuerSettings settings) {
        this.issuer = settings.url();
        this.client = new JsonClient(vertx, LIMITS, settings.caFile());
    }

    /**
     * Fetches the document, on every call, and gives the URL in one of its members. The future fails with a {@link
     * RemoteFailure} if the document belongs to another issuer, or if the URL is missing or less secure than the
     * issuer's own.
     *
     * @param member such as {@code jwks_uri} or {@code introspection_endpoint}
     */
    public Future<String> endpoint(String member) {
        String url = issuer.replaceFirst("/$", "") + "/.well-known/openid-configuration";
        return client.getDocument(url).map(document -> endpointIn(document, member));
    }

    private String endpointIn(JsonNode document, String member) {
        String remedy = member.equals("jwks_uri") ? "set jwksUrl" : "put that endpoint's URL in the configuration";
        String stated = document.path("issuer").asText();
        if (stated.isEmpty()) {
            throw new RemoteFailure("its discovery document is JSON, but names no issuer; check url, or " + remedy);
        }
        if (!stated.equals(issuer)) {
            throw new RemoteFailure("its discovery document names the issuer " + Text.quoted(stated)
                    + "; put that in url, and if the pod has to reach it by another address, " + remedy);
        }
        String url = document.path(member).asText();
        if (!IssuerSettings.isHttpUrl(url) || (issuer.startsWith("https:") && !url.startsWith("https:"))) {
            throw new RemoteFailure(
                    "its discovery document has no " + member + " that is as secure as its own URL; " + remedy);
        }
        return url;
    }
}
