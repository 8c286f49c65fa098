package dev.feedgate.config;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * The whole configuration. {@code conf/feedgate.yaml} explains each value.
 *
 * @param warnings what is allowed and probably a mistake, one line each; a section adds to them with Section.warn
 */
public record Settings(
        HttpSettings http,
        Admin admin,
        DatabaseSettings database,
        FeedSettings feed,
        Waiting waiting,
        AuthSettings auth,
        List<CheckSettings> checks,
        List<SourceSettings> sources,
        LimitSettings limits,
        Log log,
        List<String> warnings) {

    public record Admin(String host, int port) {}

    public record Waiting(int maxPerPod, int maxPerPrincipal) {}

    public record Log(Layout format, Level level, boolean access) {
        public enum Layout {
            TEXT,
            JSON
        }

        public enum Level {
            DEBUG,
            INFO,
            WARN,
            ERROR
        }
    }

    public Settings withHttp(HttpSettings other) {
        return new Settings(other, admin, database, feed, waiting, auth, checks, sources, limits, log, warnings);
    }

    /** Reads a file with the environment laid over it. */
    public static Settings load(Path file, Map<String, String> environment) {
        return read(Yaml.read(file), file.toAbsolutePath().resolveSibling(""), environment);
    }

    /** Reads YAML text with the environment laid over it. */
    public static Settings parse(String yaml, Map<String, String> environment) {
        return read(Yaml.parse("the configuration", yaml), Path.of(""), environment);
    }

    private static Settings read(JsonNode yaml, Path folder, Map<String, String> environment) {
        Settings settings = Section.read(yaml, environment, root -> read(root, folder));
        if (settings.auth.tokens().isEmpty()
                && settings.auth.tokensFile() == null
                && settings.auth.issuers().isEmpty()
                && settings.auth.keystone() == null) {
            throw new StartupException(
                    "auth has no way to authenticate anyone: add auth.tokens (see feedgate token), auth.issuers or auth.keystone");
        }
        if (settings.admin.port != 0 && settings.admin.port == settings.http.port()) {
            throw new StartupException(
                    "admin.port and http.port are both " + settings.admin.port + "; they must differ");
        }
        settings.sources.forEach(source -> source.requireServer(settings.auth));
        return settings;
    }

    private static Settings read(Section root, Path folder) {
        FeedSettings feed = root.section("feed", section -> FeedSettings.read(section, folder));
        AuthSettings auth = root.section("auth", section -> AuthSettings.read(section, feed.retention()));
        List<SourceSettings> sources = SourceSettings.readAll(root);
        return new Settings(
                root.section(
                        "http", http -> HttpSettings.read(http, !auth.issuers().isEmpty())),
                root.section(
                        "admin",
                        admin -> new Admin(admin.text("host", "127.0.0.1"), admin.integer("port", 9090, 0, 65535))),
                root.section("database", DatabaseSettings::read),
                feed,
                root.section(
                        "waiting",
                        waiting -> new Waiting(
                                waiting.count("maxPerPod", 20_000), waiting.count("maxPerPrincipal", 15_000))),
                auth,
                CheckSettings.readAll(root, auth, sources),
                sources,
                root.section("limits", LimitSettings::read),
                root.section(
                        "log",
                        log -> new Log(
                                log.choice("format", Log.Layout.TEXT),
                                log.choice("level", Log.Level.INFO),
                                log.flag("access", false))),
                // The warnings come last, since unused variables are known only once every setting is read.
                root.warnings());
    }
}
