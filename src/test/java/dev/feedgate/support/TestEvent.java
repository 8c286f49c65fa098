package dev.feedgate.support;

import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A bare entry that can be written in both formats. Setting an attribute to null removes it. */
public final class TestEvent {
    private static final String ATOM = "http://www.w3.org/2005/Atom";
    private static final String CORE = "http://docs.rackspace.com/core/event";

    private final String namespace;
    private final Map<String, String> event = new LinkedHashMap<>();
    private final Map<String, String> product = new LinkedHashMap<>();
    private final List<String> categories = new ArrayList<>();

    private TestEvent(String namespace, String resourceType, String type) {
        this.namespace = namespace;
        with("id", UUID.randomUUID().toString())
                .with("version", "1")
                .with("type", type)
                .with("resourceId", "resource-7")
                .with("eventTime", "2025-03-04T05:06:07Z");
        withProduct("serviceCode", "CloudIdentity")
                .withProduct("version", "1")
                .withProduct("resourceType", resourceType);
    }

    public static TestEvent of(String namespace, String resourceType, String type) {
        return new TestEvent(namespace, resourceType, type);
    }

    /** A user of this tenant, or with null of none, is suspended. */
    public static TestEvent user(String tenant) {
        return builtIn("user", "USER", "SUSPEND").with("tenantId", tenant).withProduct("displayName", "Test User");
    }

    public static TestEvent token(String token) {
        return builtIn("token", "TOKEN", "DELETE").with("resourceId", token);
    }

    public static TestEvent trr(String userId) {
        return builtIn("trr/user", "TRR_USER", "DELETE")
                .with("resourceId", userId)
                .withProduct("tokenCreationDate", "2025-03-04T05:00:00Z");
    }

    public static TestEvent revocation(String by, String id, Instant issuedBefore) {
        return of("urn:feedgate:identity:revocation", "TOKENS", "DELETE")
                .with("resourceId", id)
                .withProduct("by", by)
                .withProduct("issuedBefore", issuedBefore.toString());
    }

    public static TestEvent builtIn(String namespaceEnd, String resourceType, String type) {
        return of("http://docs.rackspace.com/event/identity/" + namespaceEnd, resourceType, type);
    }

    public static List<TestEvent> users(String tenant, int count) {
        return Stream.generate(() -> user(tenant)).limit(count).toList();
    }

    public static String jsonBatch(List<TestEvent> events) {
        return JsonObject.of(
                        "feed",
                        JsonObject.of(
                                "entry",
                                events.stream().map(TestEvent::jsonEntry).toList()))
                .encode();
    }

    public static String xmlBatch(List<TestEvent> events) {
        return events.stream()
                .map(TestEvent::xml)
                .collect(Collectors.joining("\n", "<feed xmlns=\"" + ATOM + "\">", "</feed>"));
    }

    public TestEvent with(String attribute, String value) {
        event.compute(attribute, (name, old) -> value);
        return this;
    }

    public TestEvent withProduct(String attribute, String value) {
        product.compute(attribute, (name, old) -> value);
        return this;
    }

    public TestEvent withCategories(String... terms) {
        categories.addAll(List.of(terms));
        return this;
    }

    public String id() {
        return "urn:uuid:" + event.get("id");
    }

    public String xml() {
        String terms = categories.stream()
                .map(term -> "<category" + attributes(Map.of("term", term)) + "/>")
                .collect(Collectors.joining());
        return "<entry xmlns=\"%s\">%s<content type=\"application/xml\"><event xmlns=\"%s\"%s><product xmlns=\"%s\"%s/></event></content></entry>"
                .formatted(ATOM, terms, CORE, attributes(event), namespace, attributes(product));
    }

    public String json() {
        return JsonObject.of("entry", jsonEntry()).encode();
    }

    public JsonObject jsonEntry() {
        JsonObject jsonProduct = new JsonObject(new LinkedHashMap<>(product)).put("@type", namespace);
        JsonObject jsonEvent =
                new JsonObject(new LinkedHashMap<>(event)).put("@type", CORE).put("product", jsonProduct);
        return JsonObject.of(
                "@type",
                ATOM,
                "category",
                categories.stream().map(term -> JsonObject.of("term", term)).toList(),
                "content",
                JsonObject.of("event", jsonEvent));
    }

    private static String attributes(Map<String, String> values) {
        StringBuilder xml = new StringBuilder();
        values.forEach((name, value) -> {
            xml.append(' ').append(name).append("=\"");
            value.codePoints()
                    .forEach(c ->
                            xml.append(c < ' ' || "<&\"".indexOf(c) >= 0 ? "&#" + c + ";" : Character.toString(c)));
            xml.append('"');
        });
        return xml.toString();
    }
}
