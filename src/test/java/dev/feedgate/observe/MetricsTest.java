package dev.feedgate.observe;

import static dev.feedgate.support.Client.FEED;
import static java.util.Objects.requireNonNullElse;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.sun.net.httpserver.HttpServer;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** A real pod's metrics, after a request of each kind, against what the alerts, the dashboard and the docs name. */
class MetricsTest {
    private static final Path MONITORING = Path.of("k8s/components/monitoring");
    private static final Pattern SELECTOR = Pattern.compile("\\b((?:feedgate|jvm|process)_\\w+)(?:\\{([^}]*)})?");
    private static final Pattern LABEL = Pattern.compile("(\\w+)(?:=~?|!=|!~)\"([^\"]*)\"");
    private static final Pattern GROUPING = Pattern.compile("\\b(?:by|on|ignoring|without) \\(([^)]*)\\)");
    private static final Pattern PLACEHOLDER = Pattern.compile("\\{\\{ *(?:\\$labels\\.)?(\\w+) *}}");

    /** Prometheus adds these when it scrapes. */
    private static final Set<String> TARGET_LABELS = Set.of("job", "namespace", "pod");

    private static final TestEvent EVENT = TestEvent.user("tenant-4711");

    private static String scrape;

    /** Each metric's labels, with their values. */
    private static final Map<String, Map<String, Set<String>>> metrics = new TreeMap<>();

    /** @param caption a legend or a summary, which may name labels too */
    private record Query(String expression, String caption) {}

    @BeforeAll
    static void scrapeAfterARequestOfEachKind() throws IOException {
        HttpServer keystone = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        keystone.createContext("/", exchange -> {
            exchange.getRequestBody().readAllBytes();
            exchange.sendResponseHeaders(401, -1);
            exchange.close();
        });
        keystone.start();
        Map<String, String> realm = Map.of(
                "url",
                "http://127.0.0.1:" + keystone.getAddress().getPort(),
                "realm",
                "r",
                "clientId",
                "c",
                "clientSecret",
                "secret");
        String issuer = realm.get("url");
        Map<String, String> askIssuer = Map.of("clientId", "orders-api", "clientSecret", "secret", "url", issuer);
        try (TestPod pod = TestPod.onNewDatabase()
                .with(
                        "auth.keystone",
                        Map.of(
                                "url",
                                "http://127.0.0.1:" + keystone.getAddress().getPort(),
                                "username",
                                "feedgate",
                                "password",
                                "service-user-secret"))
                .with("auth.issuers", List.of(Map.of("url", issuer)))
                .with(
                        "checks",
                        List.of(
                                Map.of("name", "nova", "issuer", "keystone"),
                                Map.of(
                                        "name",
                                        "orders",
                                        "issuer",
                                        issuer,
                                        "audience",
                                        "orders-api",
                                        "askIssuer",
                                        askIssuer)))
                .with(
                        "sources",
                        List.of(
                                Map.of("name", "shop", "keycloak", realm),
                                Map.of(
                                        "name",
                                        "sso",
                                        "backchannel",
                                        Map.of("issuer", issuer, "clients", List.of("shop")))))
                .withToken(Map.of(
                        "name",
                        "reader-4711",
                        "token",
                        "reader-secret",
                        "roles",
                        List.of("observer"),
                        "tenants",
                        List.of("tenant-4711"),
                        "limits",
                        Map.of("tenantRead", Map.of("perSecond", 0.001, "burst", 2))))
                .start()) {
            pod.publish(EVENT);
            for (int status : List.of(200, 200, 429)) {
                pod.get(FEED + "/tenant-4711", "X-Auth-Token", "reader-secret").expect(status);
            }
            pod.get(FEED + "/tenant-4711/entries/" + EVENT.id()).expect(200);
            pod.get(FEED + "/tenant-4711?wait=1&search=(cat=tid:tenant-4711)").expect(200);
            pod.get("/tenant-4711").expect(200);
            pod.get("/identity/readyz");
            pod.get("/no/such/tenant-4711").expect(404);
            pod.get(FEED, "X-Auth-Token", "unknown-secret").expect(503);
            pod.introspect("orders", "opaque-secret").expect(503);
            pod.explain("orders", "").expect(400);
            pod.logOut("sso", "logout-secret").expect(400);
            // The collector's meters appear with its first pause.
            System.gc();
            await().until(() -> pod.metric("jvm_gc_pause_seconds_count") > 0
                    && pod.metric("feedgate_http_requests_seconds_count") == 13);
            scrape = pod.admin("/metrics").expect(200).text();
        } finally {
            keystone.stop(0);
        }
        scrape.lines().map(SELECTOR::matcher).filter(Matcher::lookingAt).forEach(series -> {
            Map<String, Set<String>> labels = metrics.computeIfAbsent(series.group(1), name -> new TreeMap<>());
            matches(LABEL, series.group(2))
                    .forEach(label -> labels.computeIfAbsent(label.group(1), name -> new TreeSet<>())
                            .add(label.group(2)));
        });
    }

    @Test
    void whatHappenedIsCounted() {
        assertThat(scrape.lines())
                .contains(
                        "feedgate_http_requests_seconds_count{route=\"feed\",status=\"200\"} 2",
                        "feedgate_http_requests_seconds_count{route=\"feed\",status=\"429\"} 1",
                        "feedgate_http_requests_seconds_count{route=\"publish\",status=\"201\"} 1",
                        "feedgate_rate_limited_total{mode=\"enforced\",work=\"tenantRead\"} 1.0",
                        "feedgate_keystone_calls_seconds_count{call=\"login\",status=\"401\"} 1",
                        "feedgate_http_requests_seconds_count{route=\"introspect\",status=\"503\"} 1",
                        "feedgate_http_requests_seconds_count{route=\"explain\",status=\"400\"} 1",
                        "feedgate_http_requests_seconds_count{route=\"logout\",status=\"400\"} 1",
                        "feedgate_issuer_calls_seconds_count{check=\"orders\",result=\"error\"} 1",
                        "feedgate_introspections_total{check=\"orders\",outcome=\"unavailable\"} 1.0",
                        "feedgate_logouts_total{result=\"refused\",source=\"sso\"} 1.0",
                        "feedgate_logouts_total{result=\"unavailable\",source=\"sso\"} 0.0",
                        "feedgate_shed_total{queue=\"issuer\"} 0.0",
                        "feedgate_shed_total{queue=\"forms\"} 0.0",
                        "feedgate_commit_entries_sum 1.0");
    }

    @Test
    void noLabelHoldsATenantAnIdOrAToken() {
        assertThat(scrape)
                .doesNotContain(
                        "tenant-4711",
                        "reader-4711",
                        "secret",
                        "resource-7",
                        EVENT.id().substring("urn:uuid:".length()));
        assertThat(own().flatMap(name -> metrics.get(name).keySet().stream()))
                .as("labels, each of which takes its values from a fixed set")
                .containsOnly(
                        "route", "status", "le", "queue", "result", "work", "mode", "call", "source", "check",
                        "outcome", "issuer");
    }

    @Test
    void everyMetricAndLabelThatAnAlertNamesExists() throws IOException {
        assertThat(read("alerts.yaml").findParents("expr"))
                .isNotEmpty()
                .allSatisfy(rule -> check(new Query(
                        rule.get("expr").asText(),
                        rule.at("/annotations/summary").asText())));
    }

    @Test
    void everyMetricAndLabelThatTheDashboardNamesExists() throws IOException {
        JsonNode dashboard = read("dashboard.json");
        assertThat(dashboard.findParents("expr"))
                .isNotEmpty()
                .allSatisfy(target -> check(new Query(
                        target.get("expr").asText(), target.path("legendFormat").asText())));
        check(new Query(dashboard.at("/templating/list/1/query").asText(), ""));
    }

    @Test
    void theDocsListEveryMetricAndAlert() throws IOException {
        String docs = Files.readString(Path.of("docs/operations.md"));

        assertThat(matches(Pattern.compile("(?m)^\\| `(feedgate_\\w+)`"), docs).map(row -> row.group(1)))
                .containsExactlyInAnyOrderElementsOf(
                        own().map(name -> name.replaceFirst("_(bucket|count|sum|max)$", ""))
                                .distinct()
                                .toList());
        assertThat(matches(Pattern.compile("(?m)^\\| `(Feedgate\\w+)`"), docs).map(row -> row.group(1)))
                .containsExactlyElementsOf(read("alerts.yaml").findValuesAsText("alert"));
    }

    private static void check(Query query) {
        assertThat(query.expression()).containsPattern(SELECTOR.pattern() + "|\\bup\\{");
        Set<String> available = new TreeSet<>(TARGET_LABELS);
        matches(SELECTOR, query.expression()).forEach(selector -> {
            assertThat(metrics).containsKey(selector.group(1));
            Map<String, Set<String>> labels = metrics.get(selector.group(1));
            available.addAll(labels.keySet());
            matches(LABEL, selector.group(2))
                    .filter(label -> !TARGET_LABELS.contains(label.group(1)))
                    .forEach(label -> {
                        assertThat(labels).as(selector.group()).containsKey(label.group(1));
                        // A status has no series until it first occurs.
                        if (!label.group(1).equals("status")) {
                            assertThat(labels.get(label.group(1)))
                                    .as(selector.group())
                                    .contains(label.group(2).split("\\|"));
                        }
                    });
        });
        Stream.concat(matches(GROUPING, query.expression()), matches(PLACEHOLDER, query.caption()))
                .forEach(names -> assertThat(available)
                        .as(query.expression())
                        .contains(names.group(1).split(", ")));
    }

    private static Stream<String> own() {
        return metrics.keySet().stream().filter(name -> name.startsWith("feedgate_"));
    }

    private static Stream<MatchResult> matches(Pattern pattern, String text) {
        return pattern.matcher(requireNonNullElse(text, "")).results();
    }

    private static JsonNode read(String name) throws IOException {
        return new YAMLMapper().readTree(MONITORING.resolve(name).toFile());
    }
}
