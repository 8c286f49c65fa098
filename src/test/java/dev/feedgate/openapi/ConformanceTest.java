package dev.feedgate.openapi;

import static dev.feedgate.support.Client.FEED;
import static dev.feedgate.support.Client.JSON;
import static dev.feedgate.support.Client.XML;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.feedgate.config.MessageTypeFiles;
import dev.feedgate.http.exchange.Form;
import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.StreamReader;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The gateway answers as the description that it serves says, and the description promises nothing that it does not do. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class ConformanceTest {
    private static final String TENANT = "123456";
    private static final String UNKNOWN = "urn:uuid:00000000-0000-4000-8000-000000000000";
    private static final String SCARCE = "scarce-secret";
    private static final Operation PUBLISH = new Operation("POST", FEED);
    private static final Operation READ_FEED = Operation.get(FEED + "/{tid}");
    private static final Operation READ_ENTRY = Operation.get(FEED + "/entries/{id}");
    private static final Operation CHECK = Operation.get("/identity/check/{name}");
    private static final Operation INTROSPECT = new Operation("POST", "/identity/introspect/{name}");
    private static final Operation EXPLAIN = new Operation("POST", "/identity/explain/{name}");
    private static final Operation LOG_OUT = new Operation("POST", "/identity/logout/{source}");
    private static final List<Operation> TAKING_FORMS = List.of(INTROSPECT, EXPLAIN, LOG_OUT);
    private static final List<String> TYPES = List.of(XML, "application/xml", "text/xml", JSON, "application/json");
    private static final Map<String, Object> ONCE = Map.of("perSecond", 0.01, "burst", 1);

    @AutoClose
    private final TestIssuer issuer = new TestIssuer();

    @AutoClose
    private final TestPod pod = withChecksAndLogout(TestPod.onNewDatabase())
            .withToken(Map.of(
                    "name",
                    "scarce",
                    "token",
                    SCARCE,
                    "roles",
                    List.of("cloudfeeds:service-admin"),
                    "limits",
                    Map.of("serviceRead", ONCE, "publish", ONCE)))
            .start();

    private final Description description =
            new Description(pod.get("/identity/openapi.yaml").expect(200).text());

    /** Entry ids, by the name of the example that was published. */
    private final Map<String, String> examples = new LinkedHashMap<>();

    @BeforeAll
    void publishTheExamples() {
        for (String type : TYPES) {
            String place = PUBLISH.place() + "/requestBody/content/" + Description.escaped(type) + "/examples";
            for (String name : description.keys(place)) {
                JsonNode value = description.at(place + "/" + name).get("value");
                String body = value.isTextual() ? value.asText() : value.toString();
                assertThat(description.bodyFaults(PUBLISH.place() + "/requestBody", type, body))
                        .as(name)
                        .isEmpty();
                Answer answer = pod.post(type, body, "Accept", JSON);
                assertConforms(PUBLISH, name.equals("Batch") ? 200 : 201, Reply.of(answer));
                if (answer.status() == 201) {
                    examples.put(name, answer.entry().getString("id"));
                }
            }
        }
    }

    @Test
    void everyRouteIsDescribed() {
        assertThat(description.at("/openapi").asText()).startsWith("3.1.");
        assertThat(description.operations())
                .map(Operation::toString)
                .containsExactlyInAnyOrder(
                        "GET /identity/events",
                        "POST /identity/events",
                        "GET /identity/events/entries/{id}",
                        "GET /identity/events/{tid}",
                        "GET /identity/events/{tid}/entries/{id}",
                        "GET /",
                        "GET /{tid}",
                        "GET /identity/check/{name}",
                        "POST /identity/introspect/{name}",
                        "POST /identity/explain/{name}",
                        "POST /identity/logout/{source}",
                        "GET /identity/readyz",
                        "GET /identity/openapi.yaml",
                        "GET /identity/ui",
                        "GET /identity/ui/{file}",
                        "GET /livez",
                        "GET /readyz",
                        "GET /metrics");
    }

    @Test
    void everyDescribedStatusCanHappenAndConforms() throws IOException {
        try (TestPod strict = withChecksAndLogout(TestPod.onNewDatabase())
                        .with("http.ui", false)
                        .with("http.bodyTimeout", "100ms")
                        .start();
                ServerSocket silentDatabase = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
                TestPod full = TestPod.onNewDatabase()
                        .with(
                                "database.url",
                                "postgresql://feedgate@127.0.0.1:" + silentDatabase.getLocalPort() + "/feed")
                        .with("database.timeout", "500ms")
                        .with("http.maxConnections", 1)
                        .with("http.idleTimeout", "10m")
                        .launch();
                Socket onlyConnection = connect(full)) {
            assertThat(Reply.toRaw(onlyConnection, "GET / HTTP/1.1\r\nHost: here\r\n\r\n")
                            .status())
                    .isEqualTo(401);
            for (Operation operation : description.operations()) {
                for (String key : description.keys(operation.place() + "/responses")) {
                    int status = Integer.parseInt(key);
                    TestPod answering = switch (status) {
                        case 404 -> operation.path().contains("/ui") ? strict : pod;
                        case 408 -> strict;
                        case 503 -> full;
                        default -> pod;
                    };
                    // No request is known to cause a 500.
                    if (status != 500) {
                        assertConforms(operation, status, provoke(answering, operation, status, XML));
                        assertConforms(operation, status, provoke(answering, operation, status, JSON));
                    }
                }
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"application/atom+xml", "application/xml", "text/xml", JSON, "application/json"})
    void everyTypeThatAcceptNamesConforms(String type) {
        for (Operation operation : description.operations()) {
            if (operation.method().equals("GET")
                    && !isAdmin(operation)
                    && !operation.path().contains("/check/")) {
                assertConforms(operation, 200, send(pod, "GET", target(operation), "Accept", type));
                assertConforms(
                        operation, 200, send(pod, "GET", target(operation), "Accept", type, "Accept-Encoding", "gzip"));
                assertThat(send(pod, "HEAD", target(operation), "Accept", type).status())
                        .isEqualTo(200);
            }
        }
        TestEvent event = TestEvent.user("t1");
        assertConforms(
                PUBLISH,
                201,
                Reply.of(pod.post(type, type.endsWith("json") ? event.json() : event.xml(), "Accept", type)));
        assertConforms(
                PUBLISH,
                200,
                Reply.of(pod.post(XML, TestEvent.xmlBatch(List.of(event, TestEvent.user("t1"))), "Accept", type)));
        assertConforms(READ_FEED, 400, send(pod, "GET", FEED + "/t1?limit=0", "Accept", type));
    }

    @ParameterizedTest
    @ValueSource(strings = {"TokenInvalidationV1", "UserTrrV1", "UserV1", "UserV2", "IdpV1", "RcnV1", "RevocationV1"})
    void everyMessageTypeConformsToItsOwnSchema(String name) {
        Reply json = entry(name, JSON);
        assertConforms(READ_ENTRY, 200, json);
        assertConforms(READ_ENTRY, 200, entry(name, XML));
        assertThat(description.violations(
                        "/components/schemas/" + name,
                        Description.json(json.body()).at("/entry/content/event")))
                .isEmpty();
    }

    @Test
    void theSchemasDeclareWhatTheBuiltInTypesDeclare() {
        Map<String, List<String>> described = new HashMap<>();
        for (String name : examples.keySet()) {
            String event = "/components/schemas/" + name + "/properties";
            JsonNode product = description.at(event + "/product/properties");
            List<String> words = new ArrayList<>(description.keys(event + "/product/properties"));
            description.at(event + "/type/enum").forEach(type -> words.add(type.asText()));
            described.put(
                    product.at("/@type/const").asText()
                            + product.at("/version/const").asText(),
                    words);
        }
        assertThat(MessageTypeFiles.load(List.of()))
                .hasSameSizeAs(described.keySet())
                .allSatisfy(type -> {
                    List<String> declared = new ArrayList<>(List.of("@type"));
                    type.attributes().all().forEach(attribute -> declared.add(attribute.name()));
                    declared.addAll(type.children().keySet());
                    declared.addAll(type.eventTypes());
                    assertThat(described.get(type.namespace() + type.version()))
                            .containsExactlyInAnyOrderElementsOf(declared);
                });
    }

    @Test
    void anEntryWithEveryOptionalPartConforms() {
        TestEvent event = TestEvent.user("t2").with("duration", "PT5M").with("severity", "WARNING");
        for (String name : description.keys("/components/schemas/Event/properties")) {
            if (!event.json().contains('"' + name + '"')) {
                event.with(name, name.endsWith("Time") ? "2025-01-02T03:04:05+02:00" : "some-" + name);
            }
        }
        String parts = """
                <title type="html">A title</title><summary>A summary</summary>
                <author><name>one</name><uri>https://example.com</uri><email>one@example.com</email></author>
                <author><name>two</name></author>
                <category term="audit" scheme="urn:example" label="Audit"/>
                <link href="https://example.com/a" rel="related" type="text/html" hreflang="en" title="A" length="1"/>
                """;
        pod.post(XML, event.xml().replace("<content", parts + "<content")).expect(201);

        for (String type : List.of(XML, JSON)) {
            Reply reply = send(pod, "GET", FEED + "/entries/" + event.id(), "Accept", type);
            assertThat(reply.body()).contains("some-rootAction", "hreflang", "one@example.com");
            assertConforms(READ_ENTRY, 200, reply);
        }
    }

    @Test
    void anOperatorsOwnTypeHasAPlace() {
        JsonNode event = Description.json(entry("IdpV1", JSON).body()).at("/entry/content/event");
        ((ObjectNode) event.get("product"))
                .put("@type", "https://example.com/event/key")
                .put("keyId", "7");

        assertThat(description.violations("/components/schemas/Event", event)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "?limit=2",
                "?marker=last&limit=1",
                "?startingAt=2020-01-01T00:00:00Z&direction=backward",
                "?search=(cat=rid:idp-17)&wait=5",
                "?search=(cat=nothing)"
            })
    void everyKindOfPageConforms(String query) {
        assertConforms(READ_FEED, 200, send(pod, "GET", target(READ_FEED) + query, "Accept", XML));
        assertConforms(READ_FEED, 200, send(pod, "GET", target(READ_FEED) + query, "Accept", JSON));
    }

    @Test
    void everyQueryParameterIsReadAndKeepsItsBounds() {
        List<JsonNode> parameters = description.parameters(READ_FEED).stream()
                .filter(parameter -> parameter.get("in").asText().equals("query"))
                // Any value is allowed for this one. EventSourceTest has its effect.
                .filter(parameter -> !parameter.get("name").asText().equals("client"))
                .toList();
        assertThat(parameters)
                .map(parameter -> parameter.get("name").asText())
                .containsExactlyInAnyOrder("marker", "direction", "limit", "startingAt", "search", "wait");
        assertThat(description.parameters(Operation.get(FEED))).containsAll(parameters);
        for (JsonNode parameter : parameters) {
            String name = parameter.get("name").asText();
            String query = target(READ_FEED) + "?" + name + "=";
            JsonNode schema = parameter.get("schema");
            assertThat(pod.get(query + "nonsense").error(400)).contains(name);
            schema.path("enum").forEach(value -> pod.get(query + value.asText()).expect(200));
            if (schema.has("maximum")) {
                pod.get(query + schema.get("minimum")).expect(200);
                pod.get(query + schema.get("maximum")).expect(200);
                pod.get(query + (schema.get("minimum").asInt() - 1)).expect(400);
                pod.get(query + (schema.get("maximum").asInt() + 1)).expect(400);
            }
        }
    }

    @Test
    void aStreamConforms() throws IOException {
        try (StreamReader stream = pod.stream(target(READ_FEED), "Last-Event-ID", "last")) {
            for (int i = 0; i < examples.size(); i++) {
                Reply frame =
                        Reply.of(stream.response(), "data: " + stream.next().data());
                assertConforms(READ_FEED, 200, frame);
                assertThat(description.faults(READ_FEED, frame.replacing("\"published\"", "\"sent\"")))
                        .isNotEmpty();
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {XML, JSON, "image/png"})
    void theRoutesThatTakeFormsAnswerInJsonWhateverIsAccepted(String type) {
        for (Operation operation : TAKING_FORMS) {
            assertConforms(operation, 200, sendForm(operation, target(operation), goodToken(operation), type));
            Reply withoutToken = sendForm(operation, target(operation), "", type);
            assertConforms(operation, 400, withoutToken);
            assertThat(withoutToken.body()).contains("invalid_request");
        }
        assertConforms(LOG_OUT, 400, sendForm(LOG_OUT, target(LOG_OUT), issuer.token(), type));
    }

    @Test
    void everyKindOfVerdictConforms() {
        JsonObject revoked = issuer.claims();
        pod.publish(TestEvent.token(revoked.getString("jti")));

        assertVerdictConforms(200, issuer.opaque(issuer.claims().put("scp", List.of("read", "write"))));
        assertVerdictConforms(401, TestIssuer.sign(revoked));
        assertVerdictConforms(401, "unknown-to-the-issuer");
        issuer.away = true;
        try {
            assertVerdictConforms(503, "cannot-be-asked-about");
        } finally {
            issuer.away = false;
        }
    }

    @Test
    void aWrongVerdictWouldFail() {
        Reply inactive = Reply.of(pod.introspect("orders", "junk"));
        Reply explained = Reply.of(pod.explain("orders", issuer.token()));

        assertThat(description.faults(INTROSPECT, inactive.replacing("false", "false,\"sub\":\"a\"")))
                .isNotEmpty();
        assertThat(description.faults(EXPLAIN, explained.replacing("\"session\"", "\"sid\"")))
                .isNotEmpty();
    }

    @Test
    void theCheckTakesABoundTokenUnderTheDescribedScheme() {
        String scheme =
                description.at("/components/securitySchemes/dpop/scheme").asText();
        String bound = scheme + " " + TestIssuer.sign(issuer.claims().put("cnf", JsonObject.of("jkt", "thumbprint")));

        assertConforms(CHECK, 200, send(pod, "GET", "/identity/check/bound", "Authorization", bound));
        assertConforms(CHECK, 401, send(pod, "GET", "/identity/check/orders", "Authorization", bound));
    }

    @Test
    void theEntryOfALogoutConforms() {
        JsonObject logout = issuer.logoutClaims();
        pod.logOut("sso", TestIssuer.sign(logout)).expect(200);

        for (String type : List.of(XML, JSON)) {
            Reply page = send(pod, "GET", FEED + "?search=(cat=user:" + logout.getString("sub") + ")", "Accept", type);
            assertThat(page.body()).contains("summary", "logged out", "source:sso");
            assertConforms(Operation.get(FEED), 200, page);
        }
    }

    @Test
    void aWrongStatusTypeOrHeaderWouldFail() {
        Reply right = entry("UserV2", JSON);

        assertFault(new Reply(403, right.headers(), right.body()), "status 403");
        assertFault(right.withHeader("content-type", "text/html"), "type text/html");
        assertFault(right.withHeader("x-request-id", null), "X-Request-Id is missing");
        assertFault(right.withHeader("etag", "\"strong\""), "ETag");
        assertFault(right.withHeader("ratelimit-limit", "many"), "RateLimit-Limit");
        assertFault(right.withHeader("set-cookie", "a=b"), "set-cookie is not described");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            TokenInvalidationV1 | DELETE               | CREATE          | event/type
            UserTrrV1           | PASSCODE             | GUESS           | tokenAuthenticatedBy
            UserTrrV1           | 2025-06-02T09:14:00Z | yesterday       | tokenCreationDate
            UserV1              | displayName          | nickname        | displayName
            UserV1              | false                | 0               | migrated
            UserV2              | UPDATE               | DELETE          | updatedAttributes
            UserV2              | published            | sent            | published
            IdpV1               | core/event           | core/other      | @type
            RcnV1               | domains              | zones           | zones
            """)
    void aWrongBodyWouldFail(String example, String right, String wrong, String named) {
        assertFault(entry(example, JSON).replacing(right, wrong), named);
        assertFault(entry(example, XML).replacing(right, wrong), named);
    }

    private Reply provoke(TestPod client, Operation operation, int status, String type) throws IOException {
        if (isAdmin(operation)) {
            int port = client.gateway().adminPort();
            return Reply.of(new Client(port, port).send(status == 405 ? "DELETE" : "GET", operation.path(), null));
        }
        String method = operation.method();
        String target = target(operation);
        String request = "%s %s HTTP/1.1\r\nHost: here\r\nAccept: %s\r\n".formatted(method, target, type);
        if (TAKING_FORMS.contains(operation) && (status == 200 || status == 404)) {
            return sendForm(operation, status == 200 ? target : target + "-unknown", goodToken(operation), type);
        }
        return switch (status) {
            case 200 ->
                operation.equals(PUBLISH)
                        ? Reply.of(client.post(JSON, TestEvent.jsonBatch(TestEvent.users("t1", 2)), "Accept", type))
                        : send(client, method, target, "Accept", type, "Authorization", "Bearer " + issuer.token());
            case 201 -> send(client, method, target, "Accept", type);
            case 302 -> Reply.of(client.send(method, target, null, "Accept", "text/html"));
            case 304 -> send(client, method, target, "Accept", type, "If-None-Match", "*");
            case 400 -> raw(client, request + "Content-Length: some\r\n\r\n");
            case 401 -> send(client, method, target, "Accept", type, "X-Auth-Token", "unknown");
            case 404 ->
                send(
                        client,
                        method,
                        target.replaceFirst("(urn:.*|orders|sso)$", UNKNOWN) + "?marker=" + UNKNOWN,
                        "Accept",
                        type);
            case 405 -> send(client, "DELETE", target, "Accept", type);
            case 406 -> send(client, method, target, "Accept", "image/png");
            case 408, 413 ->
                raw(
                        client,
                        request
                                + "X-Auth-Token: %s\r\nContent-Type: %s\r\nContent-Length: %d\r\n\r\n"
                                        .formatted(PodBuilder.PUBLISHER, type, status == 408 ? 100 : 9 << 20));
            case 409 ->
                Reply.of(client.post(
                        JSON,
                        TestEvent.user("t1").with("id", examples.get("UserV1")).json(),
                        "Accept",
                        type));
            case 414 -> raw(client, request.replace(" HTTP/", "?" + "x".repeat(32 << 10) + " HTTP/") + "\r\n");
            case 415 -> send(client, method, target, "Accept", type, "Content-Type", "text/plain");
            case 429 -> {
                send(client, method, target, "X-Auth-Token", SCARCE);
                yield send(client, method, target, "Accept", type, "X-Auth-Token", SCARCE);
            }
            case 431 -> raw(client, request + "Padding: " + "x".repeat(32 << 10) + "\r\n\r\n");
            case 503 -> raw(client, request + "\r\n");
            default -> throw new AssertionError("teach this test how to cause " + status);
        };
    }

    private PodBuilder withChecksAndLogout(PodBuilder builder) {
        Map<String, Object> backchannel = Map.of("issuer", issuer.url(), "clients", List.of("shop"));
        return issuer.trustedBy(builder)
                .with(
                        "checks",
                        List.of(
                                issuer.plainCheck("orders"),
                                issuer.plainCheck("bound").put("boundTokens", true),
                                issuer.askingCheck("asking", "1m")))
                .with("sources", List.of(Map.of("name", "sso", "backchannel", backchannel)));
    }

    private String goodToken(Operation operation) {
        return operation.equals(LOG_OUT) ? TestIssuer.sign(issuer.logoutClaims()) : issuer.token();
    }

    /** Sends the token in the field that the description requires, as a caller who may use the operation. */
    private Reply sendForm(Operation operation, String target, String token, String accept) {
        JsonNode form = description.at(
                operation.place() + "/requestBody/content/" + Description.escaped(Form.MEDIA_TYPE) + "/schema");
        String caller = operation.equals(INTROSPECT) ? PodBuilder.INTROSPECTOR : PodBuilder.SERVICE;
        return Reply.of(pod.postForm(
                target, form.at("/required/0").asText(), token, "Authorization", "Bearer " + caller, "Accept", accept));
    }

    /** Sends a request with a token that may read and publish. The body of a POST is a new entry. */
    private static Reply send(Client client, String method, String target, String... headers) {
        byte[] body = method.equals("POST") ? TestEvent.user("t1").json().getBytes(UTF_8) : null;
        Stream<String> defaults = Stream.of("X-Auth-Token", PodBuilder.PUBLISHER, "Content-Type", JSON);
        return Reply.of(client.send(
                method,
                target,
                body,
                Stream.concat(defaults, Stream.of(headers)).toArray(String[]::new)));
    }

    private static Reply raw(Client client, String request) throws IOException {
        try (Socket socket = connect(client)) {
            return Reply.toRaw(socket, request);
        }
    }

    private static Socket connect(Client client) throws IOException {
        return new Socket(InetAddress.getLoopbackAddress(), client.port());
    }

    private boolean isAdmin(Operation operation) {
        return description.at(operation.place() + "/tags/0").asText().equals("Admin");
    }

    private String target(Operation operation) {
        return operation
                .path()
                .replace("{tid}", TENANT)
                .replace("{id}", examples.get("UserV1"))
                .replace("{name}", "orders")
                .replace("{source}", "sso")
                .replace("{file}", "app.js");
    }

    private Reply entry(String example, String type) {
        return send(pod, "GET", FEED + "/entries/" + examples.get(example), "Accept", type);
    }

    private void assertConforms(Operation operation, int status, Reply reply) {
        assertThat(reply.status()).as("%s: %s", operation, reply.body()).isEqualTo(status);
        assertThat(description.faults(operation, reply))
                .as("%s: %s", operation, reply)
                .isEmpty();
    }

    /** @param status what the check answers about the token */
    private void assertVerdictConforms(int status, String token) {
        assertConforms(CHECK, status, Reply.of(TestIssuer.check(pod, "asking", token)));
        assertConforms(INTROSPECT, status == 503 ? 503 : 200, Reply.of(pod.introspect("asking", token)));
        assertConforms(EXPLAIN, 200, Reply.of(pod.explain("asking", token)));
    }

    private void assertFault(Reply reply, String named) {
        assertThat(description.faults(READ_ENTRY, reply)).anyMatch(fault -> fault.contains(named));
    }
}
