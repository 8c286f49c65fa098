package dev.feedgate.cli;

import static java.util.Objects.requireNonNull;

import dev.feedgate.auth.Keystone;
import dev.feedgate.auth.oidc.IntrospectionClient;
import dev.feedgate.auth.oidc.KeySource;
import dev.feedgate.config.AuthSettings;
import dev.feedgate.config.CheckSettings;
import dev.feedgate.config.DatabaseSettings;
import dev.feedgate.config.DatabaseUrl;
import dev.feedgate.config.HttpSettings;
import dev.feedgate.config.IssuerSettings;
import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.config.Settings;
import dev.feedgate.config.SourceSettings;
import dev.feedgate.config.StartupException;
import dev.feedgate.feed.Text;
import dev.feedgate.observe.OutageLog;
import dev.feedgate.source.Source;
import dev.feedgate.store.DatabaseProbe;
import io.vertx.core.Vertx;
import io.vertx.core.net.PemKeyCertOptions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "check",
        description =
                "Validate a configuration, and try its certificate, database, Keystone, issuers and sources. It changes nothing.",
        footer = {
            "%nExamples:",
            "  feedgate check --config feedgate.yaml",
            "  feedgate check -c new.yaml && feedgate serve -c new.yaml"
        })
final class CheckCommand implements Callable<Integer> {
    private final Terminal terminal;

    @Mixin
    private final ConfigOption config = new ConfigOption();

    private Exit exit = Exit.OK;

    CheckCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() {
        Settings settings = config.load(terminal.environment);
        terminal.print(
                "configuration: ok, static tokens: " + settings.auth().tokens().size());
        settings.warnings().forEach(warning -> terminal.tell("warning: " + warning));
        warnOfUselessTokens(settings.auth(), terminal);
        Vertx vertx = Vertx.vertx();
        try {
            HttpSettings.Tls tls = settings.http().tls();
            if (tls != null) {
                check("tls", () -> certificate(vertx, tls));
            }
            check("database", () -> database(vertx, settings.database()));
            KeystoneSettings keystone = settings.auth().keystone();
            if (keystone != null) {
                check("keystone", () -> Keystone.probe(vertx, keystone).await());
            }
            settings.auth()
                    .issuers()
                    .forEach(issuer -> check(
                            "issuer " + issuer.url(),
                            () -> KeySource.probe(
                                            vertx,
                                            issuer,
                                            warning -> terminal.tell(
                                                    "warning: the issuer " + issuer.url() + ": " + warning))
                                    .await()));
            settings.checks().stream()
                    .filter(each -> each.askIssuer() != null)
                    .forEach(asking ->
                            check("check " + asking.name(), () -> introspection(vertx, settings.auth(), asking)));
            Sources sources = Sources.apart(vertx, settings);
            settings.sources().forEach(source -> check("source " + source.name(), () -> source(sources, source)));
        } finally {
            vertx.close().await();
        }
        return exit.code;
    }

    static void warnOfUselessTokens(AuthSettings auth, Terminal terminal) {
        for (AuthSettings.StaticToken token : auth.tokens()) {
            String reason = auth.whyUseless(token);
            if (reason != null) {
                terminal.tell("warning: the token " + Text.quoted(token.name()) + " is of no use: " + reason);
            }
        }
    }

    /**
     * Runs one probe and reports its outcome. A failure does not stop the command, so that one run shows every problem.
     */
    private void check(String part, Callable<String> probe) {
        try {
            terminal.print(part + ": ok, " + probe.call());
        } catch (Exception failure) {
            terminal.tell(part + ": " + OutageLog.describe(failure));
            exit = Exit.FAILED;
        }
    }

    private String source(Sources sources, SourceSettings source) {
        Source.Findings findings = sources.inspect(source).await();
        findings.warnings().forEach(warning -> terminal.tell("warning: the source " + source.name() + ": " + warning));
        if (!findings.problems().isEmpty()) {
            throw new StartupException(String.join(". Also, ", findings.problems()));
        }
        return findings.summary();
    }

    private static String introspection(Vertx vertx, AuthSettings auth, CheckSettings check) {
        IssuerSettings issuer = auth.issuers().stream()
                .filter(each -> each.url().equals(check.issuer()))
                .findFirst()
                .orElseThrow();
        return new IntrospectionClient(vertx, issuer, requireNonNull(check.askIssuer()))
                .probe()
                .await();
    }

    private static String certificate(Vertx vertx, HttpSettings.Tls tls) throws Exception {
        new PemKeyCertOptions()
                .setCertPath(tls.certificate().toString())
                .setKeyPath(tls.key().toString())
                .getKeyManagerFactory(vertx);
        return "the certificate and the key can be read";
    }

    private static String database(Vertx vertx, DatabaseSettings database) {
        DatabaseUrl url = database.url();
        if (url != null) {
            return DatabaseProbe.probe(vertx, url, database).await();
        }
        Path folder = database.embeddedDir().toAbsolutePath();
        Path existing = folder;
        while (!Files.exists(existing)) {
            existing = requireNonNull(existing.getParent());
        }
        if (!Files.isDirectory(existing) || !Files.isWritable(existing)) {
            throw new StartupException(
                    "database.embeddedDir cannot be used: " + existing + " is not a writable folder");
        }
        return "embedded in " + folder + " (not tried)";
    }
}
