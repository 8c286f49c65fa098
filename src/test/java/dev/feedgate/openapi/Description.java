package dev.feedgate.openapi;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.LongNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.networknt.schema.JsonSchema;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SchemaLocation;
import com.networknt.schema.SchemaValidatorsConfig;
import com.networknt.schema.SpecVersion;
import com.networknt.schema.oas.OpenApi31;
import io.vertx.core.json.jackson.DatabindCodec;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** An OpenAPI document as a judge of answers. Places in it are JSON pointers. */
final class Description {
    private static final String LOCATION = "urn:feedgate:openapi.yaml";

    /** HTTP's own, which OpenAPI does not list. */
    private static final Set<String> FRAMING =
            Set.of("content-type", "content-length", "transfer-encoding", "connection", "date");

    private final JsonNode root;
    private final JsonSchemaFactory factory;
    private final Map<String, JsonSchema> schemas = new HashMap<>();

    Description(String yaml) {
        try {
            root = new YAMLMapper()
                    .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
                    .readTree(yaml);
        } catch (JsonProcessingException e) {
            throw new AssertionError("the description is not YAML", e);
        }
        factory = JsonSchemaFactory.getInstance(
                SpecVersion.VersionFlag.V202012,
                builder -> builder.metaSchema(OpenApi31.getInstance())
                        .defaultMetaSchemaIri(OpenApi31.getInstance().getIri())
                        .schemaLoaders(loaders -> loaders.schemas(Map.of(LOCATION, yaml))));
    }

    static String escaped(String key) {
        return key.replace("/", "~1");
    }

    static JsonNode json(String text) {
        try {
            return DatabindCodec.mapper().readTree(text);
        } catch (JsonProcessingException e) {
            throw new AssertionError("not JSON: " + text, e);
        }
    }

    JsonNode at(String place) {
        return root.at(resolved(place));
    }

    List<String> keys(String place) {
        return at(place).properties().stream().map(Map.Entry::getKey).toList();
    }

    List<Operation> operations() {
        return keys("/paths").stream()
                .flatMap(path -> keys("/paths/" + escaped(path)).stream()
                        .filter(key -> !key.equals("servers"))
                        .map(method -> new Operation(method.toUpperCase(Locale.ROOT), path)))
                .toList();
    }

    List<JsonNode> parameters(Operation operation) {
        String list = operation.place() + "/parameters";
        return IntStream.range(0, at(list).size())
                .mapToObj(i -> at(list + "/" + i))
                .toList();
    }

    /** Whatever about the answer the document does not allow. */
    List<String> faults(Operation operation, Reply reply) {
        String response = resolved(operation.place() + "/responses/" + reply.status());
        if (at(response).isMissingNode()) {
            return List.of("the status " + reply.status() + " is not described");
        }
        List<String> faults = headerFaults(response + "/headers", reply.headers());
        if (at(response).has("content") || !reply.body().isEmpty()) {
            faults.addAll(bodyFaults(response, reply.type(), reply.body()));
        }
        return faults;
    }

    /** @param holder a response or a request body */
    List<String> bodyFaults(String holder, String type, String body) {
        String schema = resolved(holder + "/content/" + escaped(type) + "/schema");
        if (at(schema).isMissingNode()) {
            return List.of("the type " + type + " is not described");
        }
        if (type.equals("text/event-stream")) {
            return body.lines()
                    .filter(line -> line.startsWith("data:"))
                    .flatMap(line ->
                            violations("/components/schemas/EntryDocument", json(line.substring("data:".length())))
                                    .stream())
                    .toList();
        }
        return at(schema).has("contentSchema")
                ? violations(schema + "/contentSchema", XmlAsJson.of(body))
                : violations(schema, type.endsWith("json") ? json(body) : TextNode.valueOf(body));
    }

    List<String> violations(String schema, JsonNode value) {
        SchemaValidatorsConfig config = SchemaValidatorsConfig.builder()
                .formatAssertionsEnabled(true)
                .locale(Locale.ROOT)
                .build();
        return schemas
                .computeIfAbsent(schema, place -> factory.getSchema(SchemaLocation.of(LOCATION + "#" + place), config))
                .validate(value)
                .stream()
                .map(Object::toString)
                .toList();
    }

    private List<String> headerFaults(String place, Map<String, String> headers) {
        List<String> faults = new ArrayList<>();
        Map<String, String> rest = new HashMap<>(headers);
        for (String name : keys(place)) {
            String header = resolved(place + "/" + name);
            String value = rest.remove(name.toLowerCase(Locale.ROOT));
            if (value != null) {
                boolean number = at(header + "/schema/type").asText().equals("integer") && value.matches("\\d+");
                violations(
                                header + "/schema",
                                number ? LongNode.valueOf(Long.parseLong(value)) : TextNode.valueOf(value))
                        .forEach(violation -> faults.add(name + violation));
            } else if (at(header).path("required").asBoolean()) {
                faults.add(name + " is missing");
            }
        }
        rest.keySet().removeAll(FRAMING);
        rest.keySet().forEach(name -> faults.add(name + " is not described"));
        return faults;
    }

    private String resolved(String place) {
        JsonNode node = root.at(place);
        return node.size() == 1 && node.has("$ref")
                ? resolved(node.get("$ref").asText().substring(1))
                : place;
    }
}
