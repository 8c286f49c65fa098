package dev.feedgate.config;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.feedgate.feed.Limit;
import dev.feedgate.feed.Text;
import dev.feedgate.feed.Work;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The {@code auth} section.
 *
 * @param tokens those of {@code auth.tokens}, and then those of the file
 */
public record AuthSettings(
        List<StaticToken> tokens,
        @Nullable Path tokensFile,
        Roles roles,
        @Nullable KeystoneSettings keystone,
        List<IssuerSettings> issuers,
        long tokenMemory,
        long revocationMemory) {

    /** The role names that put a token in each class. */
    public record Roles(
            List<String> tenantReader, List<String> serviceReader, List<String> publisher, List<String> introspector) {}

    /** @param limits the rate limits that replace the general ones for this token */
    public record StaticToken(
            String name, String sha256, List<String> roles, List<String> tenants, Map<Work, Limit> limits) {}

    /**
     * Explains why a valid token can neither read, publish nor introspect. It is null if the token can do any of these.
     */
    public @Nullable String whyUseless(StaticToken token) {
        if (!Collections.disjoint(token.roles(), roles.serviceReader())
                || !Collections.disjoint(token.roles(), roles.publisher())
                || !Collections.disjoint(token.roles(), roles.introspector())) {
            return null;
        }
        if (Collections.disjoint(token.roles(), roles.tenantReader())) {
            return "its roles allow nothing, unless auth.roles names them";
        }
        return token.tenants().isEmpty() ? "without a tenant its role reads no feed" : null;
    }

    /** The longest {@code maxTokenAge} of any issuer, or zero if there is no issuer. */
    public Duration maxTokenAge() {
        return issuers.stream()
                .map(IssuerSettings::maxTokenAge)
                .max(Comparator.naturalOrder())
                .orElse(Duration.ZERO);
    }

    static AuthSettings read(Section auth, Duration retention) {
        List<StaticToken> tokens = new ArrayList<>(auth.sections("tokens", AuthSettings::token));
        requireConsistent(auth, "tokens", tokens);
        Path tokensFile = auth.readableFile("tokensFile");
        if (tokensFile != null) {
            tokens.addAll(tokensIn(tokensFile, auth));
            requireConsistent(auth, "tokensFile", tokens);
        }
        Roles roles = auth.section(
                "roles",
                names -> new Roles(
                        names.texts(
                                "tenantReader",
                                List.of("cloudfeeds:observer", "observer", "admin", "identity:user-admin")),
                        names.texts(
                                "serviceReader", List.of("cloudfeeds:service-observer", "cloudfeeds:service-admin")),
                        names.texts("publisher", List.of("cloudfeeds:service-admin")),
                        names.texts("introspector", List.of("cloudfeeds:introspector"))));
        List<IssuerSettings> issuers = auth.sections("issuers", issuer -> IssuerSettings.read(issuer, retention));
        if (issuers.stream().map(IssuerSettings::url).distinct().count() < issuers.size()) {
            throw auth.bad("issuers", "lists one url twice");
        }
        long heap = Runtime.getRuntime().maxMemory();
        return new AuthSettings(
                List.copyOf(tokens),
                tokensFile,
                roles,
                auth.optionalSection("keystone", KeystoneSettings::read),
                issuers,
                auth.bytes("tokenMemory", Math.min(heap / 10, 256 << 20), 0, heap),
                auth.bytes("revocationMemory", Math.min(heap / 5, 512 << 20), 64 << 10, heap));
    }

    private static List<StaticToken> tokensIn(Path file, Section auth) {
        JsonNode list = JsonNodeFactory.instance.objectNode().set("tokens", Yaml.read(file));
        try {
            return Section.read(list, Map.of(), root -> {
                List<StaticToken> tokens = root.sections("tokens", AuthSettings::token);
                root.warnings().forEach(warning -> auth.warn("tokensFile", "has a token whose " + warning));
                return tokens;
            });
        } catch (StartupException invalid) {
            throw new StartupException(file + ": " + invalid.getMessage());
        }
    }

    private static void requireConsistent(Section auth, String key, List<StaticToken> tokens) {
        Set<String> hashes = new HashSet<>();
        Map<String, Map<Work, Limit>> limits = new HashMap<>();
        for (StaticToken token : tokens) {
            if (!hashes.add(token.sha256())) {
                throw auth.bad(key, "gives " + Text.quoted(token.name()) + " a token that is listed before");
            }
            if (!limits.computeIfAbsent(token.name(), first -> token.limits()).equals(token.limits())) {
                throw auth.bad(
                        key,
                        "gives " + Text.quoted(token.name())
                                + " different limits; tokens that share a name share their buckets");
            }
        }
    }

    private static StaticToken token(Section token) {
        String name = token.required("name");
        if (name.length() > Text.MAX_NAME || name.chars().anyMatch(Character::isISOControl)) {
            throw token.mustBe("name", "one line of at most 255 characters");
        }
        return new StaticToken(
                name,
                hash(token),
                token.texts("roles", List.of()),
                token.texts("tenants", List.of()),
                token.section("limits", LimitSettings::readOwn));
    }

    private static String hash(Section token) {
        String plain = token.secret("token");
        String hash = token.text("sha256");
        if (plain != null && hash == null) {
            if (!plain.matches("[ -~]+")) {
                throw token.bad("token", "must be printable ASCII, to fit in a header");
            }
            return Text.sha256(plain);
        }
        if (hash == null || plain != null) {
            throw token.bad("token", "or sha256 is required, and not both");
        }
        if (!hash.matches("\\p{XDigit}{64}")) {
            throw token.bad("sha256", "must be 64 hex digits");
        }
        return hash.toLowerCase(Locale.ROOT);
    }
}
