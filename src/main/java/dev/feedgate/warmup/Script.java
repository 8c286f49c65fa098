package dev.feedgate.warmup;

import dev.feedgate.auth.oidc.MadeUpIssuer;
import dev.feedgate.config.Settings;
import dev.feedgate.feed.Feed;
import dev.feedgate.page.Links;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The requests of a warm-up, and made-up credentials for them. The JIT compiler leaves out branches that it has never
 * seen taken, and must compile a method again when such a branch is taken. So these requests vary as real requests do.
 */
final class Script {
    private static final int MAX_TENANTS = 200;
    private static final int JWTS = 40;
    private static final String HOST = "Host: warm-up.example.com:8080\r\n";
    private static final List<String> ACCEPTS = List.of(
            "Accept: application/atom+xml\r\n",
            "Accept: application/vnd.rackspace.atom+json\r\n",
            "Accept: */*\r\n",
            "");

    private static final String ENTRY = """
            <entry xmlns="http://www.w3.org/2005/Atom"><content type="application/xml">
              <event xmlns="http://docs.rackspace.com/core/event" id="%s" version="1" type="DELETE"
                     resourceId="warm-up" eventTime="2020-01-01T00:00:00Z" region="ORD">
                <product xmlns="http://docs.rackspace.com/event/identity/token" serviceCode="CloudIdentity"
                         version="1" resourceType="TOKEN" tenants="warm-up"/>
              </event>
            </content></entry>""";

    /** A simulated reader of one feed, which takes its next marker and ETag from its last answer. */
    static final class Reader {
        private final String path;
        private final String token = UUID.randomUUID().toString();
        private final String accept;
        private String marker = "";
        private String etag = "";

        private Reader(Feed feed, String accept) {
            this.path = Links.feed("", feed);
            this.accept = accept;
        }

        void learn(OwnConnection.Answer answer) {
            etag = answer.etag();
            marker = answer.newest().isEmpty() ? marker : answer.newest();
        }
    }

    /** @param reader null for a check or a publish */
    record Request(String text, @Nullable Reader reader) {}

    private final SplittableRandom random = new SplittableRandom();
    private final List<Reader> readers = new ArrayList<>();
    private final List<String> jwts = new ArrayList<>();
    private final JsonArray tokens = new JsonArray();
    private final String publisher = UUID.randomUUID().toString();
    private final JsonObject settings;

    /**
     * @param tenants tenants that have entries, so that the warm-up renders pages that are not empty
     * @param keyFile where a made-up issuer may put its public key; null if the pod takes no JWTs
     */
    Script(Collection<String> tenants, @Nullable Path keyFile) throws IOException {
        addReader(Feed.WHOLE, "cloudfeeds:service-observer");
        Stream.concat(tenants.stream().limit(MAX_TENANTS), Stream.of("warm-up"))
                .forEach(tenant -> addReader(new Feed(tenant), "cloudfeeds:observer"));
        tokens.add(JsonObject.of("name", "warm-up", "token", publisher, "roles", List.of("cloudfeeds:service-admin")));
        JsonObject auth = JsonObject.of("tokens", tokens);
        JsonObject unlimited = JsonObject.of("perSecond", 1_000_000, "burst", 1_000_000);
        settings = JsonObject.of(
                "auth",
                auth,
                "limits",
                JsonObject.of("tenantRead", unlimited, "serviceRead", unlimited, "publish", unlimited));
        if (keyFile != null) {
            MadeUpIssuer issuer = new MadeUpIssuer();
            // The token memory has room for only some of the tokens, so that signature verification is warmed up too.
            auth.put("issuers", JsonArray.of(issuer.setting(keyFile))).put("tokenMemory", JWTS * 1400);
            settings.put("checks", JsonArray.of(MadeUpIssuer.check("warm-up")));
            for (int i = 0; i < JWTS; i++) {
                String id = UUID.randomUUID().toString();
                jwts.add(issuer.token(
                        id,
                        JsonObject.of(
                                        "jti",
                                        id,
                                        "sid",
                                        id,
                                        "azp",
                                        "warm-up",
                                        "typ",
                                        "Bearer",
                                        "preferred_username",
                                        "user-" + i)
                                .put("aud", List.of("account", MadeUpIssuer.AUDIENCE))
                                .put("realm_access", JsonObject.of("roles", List.of("one", "other")))));
            }
        }
    }

    /** Returns settings that accept the made-up credentials and no others. */
    Settings settings() {
        return Settings.parse(settings.encode(), Map.of());
    }

    Request next() {
        if (random.nextInt(100) == 0) {
            return new Request(publish(), null);
        }
        if (!jwts.isEmpty() && random.nextInt(3) == 0) {
            String jwt = jwts.get(random.nextInt(random.nextInt(8) == 0 ? JWTS : JWTS / 4));
            return new Request(get("/identity/check/warm-up", "Authorization: Bearer " + jwt + "\r\n"), null);
        }
        Reader reader = readers.get(random.nextInt(readers.size()));
        String headers = (random.nextInt(8) == 0 ? "Authorization: Bearer " : "X-Auth-Token: ") + reader.token + "\r\n"
                + reader.accept;
        if (random.nextInt(16) == 0 && !reader.etag.isEmpty()) {
            headers += "If-None-Match: " + reader.etag + "\r\n";
        }
        return new Request(get(reader.path + query(reader), headers), reader);
    }

    /**
     * Returns a publish, which the warm-up's pod parses and then refuses. Without publishes in the warm-up, the first
     * real publish would invalidate much of the compiled code that it shares with reads.
     */
    private String publish() {
        String entry = ENTRY.formatted(UUID.randomUUID());
        return "POST " + Links.FEED_PATH + " HTTP/1.1\r\n" + HOST + "X-Auth-Token: " + publisher
                + "\r\nContent-Type: application/atom+xml\r\nContent-Length: " + entry.length() + "\r\n\r\n" + entry;
    }

    /**
     * Chooses a query string. Random limits miss the page cache, and backward pages reach the database, so that those
     * paths are warmed up too.
     */
    private String query(Reader reader) {
        int roll = random.nextInt(1000);
        if (reader.marker.isEmpty() || roll < 100) {
            return "";
        }
        if (roll < 105) {
            return "?marker=" + reader.marker + "&direction=backward&limit=" + (1 + random.nextInt(10));
        }
        return "?marker=" + reader.marker + "&limit=" + (roll < 130 ? 1 + random.nextInt(100) : 25)
                + "&search=&direction=forward";
    }

    private String get(String target, String headers) {
        String optional = switch (random.nextInt(16)) {
            case 0 -> "Accept-Encoding: gzip\r\n";
            case 1 -> "X-Request-Id: warm-up\r\nX-Forwarded-For: 192.0.2.1\r\nX-Forwarded-Proto: https\r\n";
            case 2 -> "User-Agent: feedgate\r\nConnection: keep-alive\r\n";
            default -> "";
        };
        return "GET " + target + " HTTP/1.1\r\n" + HOST + headers + optional + "\r\n";
    }

    private void addReader(Feed feed, String role) {
        Reader reader = new Reader(feed, ACCEPTS.get(readers.size() % ACCEPTS.size()));
        readers.add(reader);
        tokens.add(JsonObject.of(
                "name",
                "warm-up-" + readers.size(),
                "token",
                reader.token,
                "roles",
                List.of(role),
                "tenants",
                feed.tenant() == null ? List.of() : List.of(feed.tenant())));
    }
}
