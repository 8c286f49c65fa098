package dev.feedgate.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.feed.Attribute;
import dev.feedgate.feed.Attributes;
import dev.feedgate.feed.Categories;
import dev.feedgate.feed.Element;
import dev.feedgate.feed.MessageType;
import dev.feedgate.feed.Refusal;
import dev.feedgate.feed.ValueType;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Reads and checks the YAML notation of message types. */
public final class MessageTypeFiles {
    private static final Pattern NAME = Pattern.compile("(?!(?i)xml)[A-Za-z_][\\w.-]{0,63}");
    private static final Pattern WORD = Pattern.compile("[\\w.-]{1,64}");
    private static final Pattern NAMESPACE = Pattern.compile("[A-Za-z][\\w+.-]*:[!#-;=?-~]{0,200}[\\w.-]");
    private static final Set<String> RESERVED =
            Set.of("serviceCode", "version", "resourceType", "product", "event", "entry", "author");

    private MessageTypeFiles() {}

    /** The built-in types, followed by those in the files. One with a built-in's namespace and version replaces it. */
    public static List<MessageType> load(List<Path> files) {
        return load(files, warning -> {});
    }

    static List<MessageType> load(List<Path> files, Consumer<String> warn) {
        Map<String, MessageType> own = new LinkedHashMap<>();
        for (Path file : files) {
            try {
                add(own, Yaml.read(file), slip -> warn.accept("names " + file + ", where " + slip));
            } catch (StartupException e) {
                throw new StartupException("feed.messageTypes, " + file + ": " + e.getMessage());
            }
        }
        Map<String, MessageType> types = new LinkedHashMap<>();
        add(types, builtIn(), warn);
        own.forEach((name, type) -> {
            MessageType replaced = types.put(name, type);
            // A replacement that revokes less than the built-in type would let revoked tokens go on working.
            if (replaced != null
                    && replaced.revokes() != MessageType.Revokes.NOTHING
                    && replaced.revokes() != type.revokes()) {
                warn.accept("replaces " + name + " with a type that lacks its 'revokes: "
                        + replaced.revokes().name().toLowerCase(Locale.ROOT) + "'");
            }
        });
        return List.copyOf(types.values());
    }

    private static JsonNode builtIn() {
        try (InputStream in = requireNonNull(MessageTypeFiles.class.getResourceAsStream("message-types.yaml"))) {
            return Yaml.parse("message-types.yaml", new String(in.readAllBytes(), UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void add(Map<String, MessageType> types, JsonNode file, Consumer<String> warn) {
        List<MessageType> declared = Section.read(file, Map.of(), root -> {
            List<MessageType> read = root.sections("types", MessageTypeFiles::type);
            root.warnings().forEach(warn);
            return read;
        });
        if (declared.isEmpty()) {
            throw new StartupException("types lists no type");
        }
        for (MessageType type : declared) {
            if (types.putIfAbsent(nameOf(type), type) != null) {
                throw new StartupException(nameOf(type) + " is declared already");
            }
        }
    }

    private static String nameOf(MessageType type) {
        return "version " + type.version() + " of " + type.namespace();
    }

    private static MessageType type(Section type) {
        String namespace = type.required("namespace");
        if (!NAMESPACE.matcher(namespace).matches()
                || namespace.equals(Element.ATOM)
                || namespace.equals(Element.EVENT)) {
            throw type.mustBe("namespace", "a URI of its own that ends in a name");
        }
        List<String> eventTypes = type.texts("eventTypes", List.of());
        if (eventTypes.isEmpty() || !eventTypes.stream().allMatch(WORD.asMatchPredicate())) {
            throw type.bad("eventTypes", "must list one or more words, such as [CREATE, DELETE]");
        }
        List<Attribute> own = attributes(type, eventTypes);
        Map<String, MessageType.Child> children = type.section("elements", elements -> {
            Map<String, MessageType.Child> byName = new LinkedHashMap<>();
            for (String name : elements.keys()) {
                if (own.stream().anyMatch(attribute -> attribute.name().equals(name))) {
                    throw elements.bad(name, "has the name of an attribute, which JSON could not tell apart");
                }
                byName.put(name(elements, name), elements.section(name, child -> child(child, eventTypes)));
            }
            return Collections.unmodifiableMap(byName);
        });
        String version = word(type, "version", type.required("version"));
        Attributes attributes = MessageType.productAttributes(
                word(type, "serviceCode", type.text("serviceCode", "CloudIdentity")),
                version,
                word(type, "resourceType", type.required("resourceType")),
                own);
        return new MessageType(
                namespace,
                version,
                eventTypes,
                type.choice("revokes", MessageType.Revokes.NOTHING),
                attributes,
                children);
    }

    private static MessageType.Child child(Section child, List<String> eventTypes) {
        int min = child.integer("min", 0, 0, 1000);
        List<Attribute> attributes = attributes(child, eventTypes);
        if (attributes.stream().anyMatch(Attribute::category)) {
            throw child.bad("attributes", "cannot make categories; only the product's own can");
        }
        return new MessageType.Child(
                min, child.integer("max", Math.max(min, 1), Math.max(min, 1), 1000), new Attributes(attributes));
    }

    private static List<Attribute> attributes(Section owner, List<String> eventTypes) {
        return owner.section(
                "attributes",
                all -> all.keys().stream()
                        .map(name -> all.section(name, one -> attribute(name(all, name), one, eventTypes)))
                        .toList());
    }

    private static Attribute attribute(String name, Section declared, List<String> eventTypes) {
        Attribute attribute = new Attribute(
                name,
                declared.choice("type", ValueType.NAME),
                declared.flag("required", false),
                declared.flag("list", false),
                declared.texts("values", List.of()),
                declared.text("default"),
                declared.texts("onlyWith", List.of()),
                declared.flag("category", false));
        if (!eventTypes.containsAll(attribute.onlyWith())) {
            throw declared.bad("onlyWith", "must be among the eventTypes " + eventTypes);
        }
        if (!attribute.values().isEmpty()
                && (attribute.type() != ValueType.NAME
                        || !attribute.values().stream().allMatch(WORD.asMatchPredicate()))) {
            throw declared.bad("values", "must be words, of an attribute of the type name");
        }
        if (attribute.category() && Categories.hasMeaning(name + ":")) {
            throw declared.bad("category", "cannot be set: the prefix " + name + ": has a meaning of its own");
        }
        if (name.equals("tenants") && !(attribute.list() && attribute.type() == ValueType.NAME)) {
            throw declared.bad("list", "must be true, and the type name: tenants lists who sees the entry");
        }
        checkDefault(attribute, declared);
        return attribute;
    }

    private static void checkDefault(Attribute attribute, Section declared) {
        if (attribute.fallback() == null) {
            return;
        }
        if (attribute.required()) {
            throw declared.bad("default", "cannot go with required");
        }
        try {
            attribute.normalise("it", Element.Value.of(attribute.fallback()));
        } catch (Refusal refusal) {
            throw declared.bad("default", "does not fit: " + refusal.getMessage());
        }
    }

    private static String name(Section owner, String name) {
        if (!NAME.matcher(name).matches() || RESERVED.contains(name)) {
            throw owner.bad(name, "is reserved, or is no XML name");
        }
        return name;
    }

    private static String word(Section type, String key, String value) {
        if (!WORD.matcher(value).matches()) {
            throw type.mustBe(key, "one word");
        }
        return value;
    }
}
