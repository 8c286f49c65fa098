package dev.feedgate.fuzz;

import static java.util.Objects.requireNonNull;

import dev.feedgate.auth.oidc.ClaimPathTarget;
import dev.feedgate.auth.oidc.IntrospectionAnswerTarget;
import dev.feedgate.auth.oidc.JwtTarget;
import dev.feedgate.auth.oidc.LogoutTokenTarget;
import dev.feedgate.format.Format;
import dev.feedgate.http.check.ClientCredentialsTarget;
import dev.feedgate.remote.NoProxyTarget;
import dev.feedgate.source.keycloak.KeycloakEventTarget;
import dev.feedgate.source.keystone.KeystoneEventTarget;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;

/** What Jazzer calls, and the targets by name. The script src/test/fuzz runs it. */
public final class Fuzzer {
    static final Map<String, FuzzTarget> TARGETS = new TreeMap<>(Map.ofEntries(
            Map.entry("xml", new SubmissionTarget(Format.XML)),
            Map.entry("json", new SubmissionTarget(Format.JSON)),
            Map.entry("search", new SearchTarget()),
            Map.entry("accept", new AcceptTarget()),
            Map.entry("database-url", new DatabaseUrlTarget()),
            Map.entry("no-proxy", new NoProxyTarget()),
            Map.entry("jwt", new JwtTarget()),
            Map.entry("keycloak", new KeycloakEventTarget()),
            Map.entry("keystone", new KeystoneEventTarget()),
            Map.entry("form", new FormTarget()),
            Map.entry("basic", new ClientCredentialsTarget()),
            Map.entry("logout-token", new LogoutTokenTarget()),
            Map.entry("introspection", new IntrospectionAnswerTarget()),
            Map.entry("claim-path", new ClaimPathTarget())));

    private static FuzzTarget target;

    private Fuzzer() {}

    /** Writes each target's seeds into a folder of its name. */
    public static void main(String[] args) throws IOException {
        for (Map.Entry<String, FuzzTarget> named : TARGETS.entrySet()) {
            Path corpus = Files.createDirectories(Path.of(args[0], named.getKey()));
            int count = 0;
            for (String seed : named.getValue().seeds()) {
                Files.writeString(corpus.resolve("seed-" + count++), seed);
            }
        }
    }

    public static void fuzzerInitialize(String[] args) {
        target = requireNonNull(TARGETS.get(args[0]), "the targets are " + TARGETS.keySet());
    }

    public static void fuzzerTestOneInput(byte[] input) throws Exception {
        target.accepts(input);
    }
}
