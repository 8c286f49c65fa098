package dev.feedgate.config;

import static dev.feedgate.config.Environment.variable;
import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.TextNode;
import dev.feedgate.feed.Text;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One mapping of a YAML file, with the environment laid over it. It remembers which keys were asked for, so the code
 * that reads a setting is also what declares it, and any other key is an error.
 */
final class Section {
    private static final Pattern AMOUNT = Pattern.compile("(\\d{1,12}(?:\\.\\d{1,6})?) ?([A-Za-z]*)");
    private static final Map<String, Long> MILLIS =
            Map.of("ms", 1L, "s", 1000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L);
    private static final Map<String, Long> BYTES =
            Map.of("", 1L, "b", 1L, "kib", 1L << 10, "mib", 1L << 20, "gib", 1L << 30);

    private final String path;
    private final JsonNode node;
    private final Environment environment;
    private final Set<String> warnings;
    private final Map<String, String> slips = new HashMap<>();
    private final Set<String> known = new LinkedHashSet<>();

    private Section(String path, JsonNode node, Environment environment, Set<String> warnings) {
        if (!node.isObject() && !node.isNull()) {
            throw new StartupException((path.isEmpty() ? "the file" : path) + " must hold keys and values"
                    + hint(Slips.inValue(node.asText()).orElse(null)));
        }
        this.path = path;
        this.node = node;
        this.environment = environment;
        this.warnings = warnings;
    }

    static <T> T read(JsonNode root, Map<String, String> environment, Function<Section, T> reader) {
        try {
            return new Section("", root, new Environment(environment), new LinkedHashSet<>()).with(reader);
        } catch (StartupException refusal) {
            // A key with an invisible character is not found, so the refusal may blame a setting that looks present.
            String message = String.valueOf(refusal.getMessage());
            throw message.contains("invisible character")
                    ? refusal
                    : new StartupException(message
                            + Slips.inKeys(root, "")
                                    .map(slip -> "; also, " + slip)
                                    .orElse(""));
        }
    }

    <T> T section(String key, Function<Section, T> reader) {
        known.add(key);
        return new Section(pathOf(key), inFile(key), environment, warnings).with(reader);
    }

    <T> @Nullable T optionalSection(String key, Function<Section, T> reader) {
        known.add(key);
        return inFile(key).isEmpty() && !inFile(key).isTextual() && !environment.hasValuesUnder(pathOf(key))
                ? null
                : section(key, reader);
    }

    /** A list of mappings. The environment can replace the list, change an item's values, and add items. */
    <T> List<T> sections(String key, Function<Section, T> reader) {
        String override = override(key);
        JsonNode list = override == null ? inFile(key) : Yaml.parse(variable(pathOf(key)), override);
        if (!list.isArray() && !list.isNull()) {
            throw bad(key, "must be a list" + hint(Slips.inValue(list.asText()).orElse(null)));
        }
        List<T> items = new ArrayList<>();
        for (int i = 0; i < list.size() || environment.hasValuesUnder(pathOf(key) + "." + i); i++) {
            JsonNode item = i < list.size() ? list.get(i) : NullNode.instance;
            items.add(new Section(pathOf(key) + "." + i, item, environment, warnings).with(reader));
        }
        return List.copyOf(items);
    }

    /** The keys of a mapping whose keys the user chooses. */
    List<String> keys() {
        List<String> keys = new ArrayList<>();
        node.fieldNames().forEachRemaining(keys::add);
        return keys;
    }

    @Nullable
    String text(String key) {
        String text = plain(key);
        if (text != null) {
            Slips.inValue(text).ifPresent(slip -> warn(key, slip));
        }
        return text;
    }

    /** A password, a token, or a URL that may hold one. Report a bad one with {@link #bad}, which does not repeat it. */
    @Nullable
    String secret(String key) {
        String secret = plain(key);
        if (secret != null) {
            Slips.inSecret(secret).ifPresent(slip -> warn(key, slip));
        }
        return secret;
    }

    String requiredSecret(String key) {
        String secret = secret(key);
        if (secret == null) {
            throw bad(key, "is required");
        }
        return secret;
    }

    String text(String key, String fallback) {
        return requireNonNullElse(text(key), fallback);
    }

    String required(String key) {
        String text = text(key);
        if (text == null) {
            throw bad(key, "is required");
        }
        return text;
    }

    /** A YAML list, or one value with commas. */
    List<String> texts(String key, List<String> fallback) {
        List<String> items = items(key, fallback);
        items.forEach(item -> Slips.inValue(item).ifPresent(slip -> warn(key, slip)));
        return items;
    }

    /** The place of a claim: one name, whose dots may lead into nested objects, or the list of names that lead to it. */
    ClaimPath claim(String key, ClaimPath fallback) {
        String override = override(key);
        if (override == null ? inFile(key).isArray() : override.startsWith("[")) {
            return new ClaimPath(null, texts(key, List.of()));
        }
        String text = text(key);
        ClaimPath path = text == null ? fallback : ClaimPath.of(text);
        if (path.steps().contains("")) {
            throw mustBe(key, "names with dots between them, or a list of names");
        }
        return path;
    }

    private List<String> items(String key, List<String> fallback) {
        String override = override(key);
        JsonNode value = override == null
                ? inFile(key)
                : override.startsWith("[") ? Yaml.parse(variable(pathOf(key)), override) : TextNode.valueOf(override);
        if (value.isNull()) {
            return fallback;
        }
        if (value.isTextual()) {
            return Stream.of(value.asText().split(","))
                    .map(Text::trim)
                    .filter(each -> !each.isEmpty())
                    .toList();
        }
        List<String> items = new ArrayList<>();
        value.forEach(item -> items.add(item.isTextual() ? Text.trim(item.asText()) : ""));
        if (!value.isArray() || items.contains("")) {
            throw bad(key, "must be a list of plain values");
        }
        return List.copyOf(items);
    }

    boolean flag(String key, boolean fallback) {
        return switch (text(key, String.valueOf(fallback)).toLowerCase(Locale.ROOT)) {
            case "true", "yes", "on" -> true;
            case "false", "no", "off" -> false;
            default -> throw mustBe(key, "true or false");
        };
    }

    int integer(String key, int fallback, int min, int max) {
        try {
            int value = Integer.parseInt(text(key, String.valueOf(fallback)).replace("_", ""));
            if (value >= min && value <= max) {
                return value;
            }
        } catch (NumberFormatException notANumber) {
            // Gets the same message as a number out of range.
        }
        throw mustBe(key, "a whole number from " + min + " to " + max);
    }

    int count(String key, int fallback) {
        return integer(key, fallback, 1, Integer.MAX_VALUE);
    }

    double rate(String key, double fallback) {
        String text = text(key);
        if (text == null) {
            return fallback;
        }
        Matcher amount = AMOUNT.matcher(text.replace("_", ""));
        if (!amount.matches() || !amount.group(2).isEmpty() || Double.parseDouble(amount.group(1)) == 0) {
            throw mustBe(key, "a number above 0");
        }
        return Double.parseDouble(amount.group(1));
    }

    Duration duration(String key, String fallback, String min, String max) {
        String text = text(key, fallback);
        long millis = text.equals("0") ? 0 : amount(text, MILLIS);
        if (millis < amount(min, MILLIS) || millis > amount(max, MILLIS)) {
            throw mustBe(key, "a time from " + min + " to " + max + ", in ms, s, m, h or d");
        }
        return Duration.ofMillis(millis);
    }

    long bytes(String key, long fallback, long min, long max) {
        long bytes = amount(text(key, String.valueOf(fallback)), BYTES);
        if (bytes < min || bytes > max) {
            throw mustBe(key, "a size from " + min + " to " + max + " bytes, plain or in KiB, MiB or GiB");
        }
        return bytes;
    }

    <E extends Enum<E>> E choice(String key, E fallback) {
        String text = text(key, fallback.name());
        List<E> choices = List.of(fallback.getDeclaringClass().getEnumConstants());
        return choices.stream()
                .filter(each -> each.name().equalsIgnoreCase(text))
                .findFirst()
                .orElseThrow(() -> mustBe(key, "one of " + choices.toString().toLowerCase(Locale.ROOT)));
    }

    /** An http or https address that paths can be appended to. */
    @Nullable
    String baseUrl(String key) {
        String text = text(key);
        if (text == null) {
            return null;
        }
        if (!text.matches("https?://(\\[[0-9A-Fa-f:.]+]|[\\w.-]+)(:\\d{1,5})?(/[\\w.~%!$&'()*+,;=:@/-]*)?")) {
            throw bad(key, "must be an http or https URL with no user, query or fragment");
        }
        return text.replaceFirst("/+$", "");
    }

    @Nullable
    Path readableFile(String key) {
        String text = text(key);
        if (text != null && !Files.isReadable(Path.of(text))) {
            throw mustBe(key, "a readable file");
        }
        return text == null ? null : Path.of(text);
    }

    /** Builds an error that quotes the value, so do not use it for a secret. */
    StartupException mustBe(String key, String what) {
        return bad(key, "must be " + what + ", not " + Text.quoted(text(key, "")));
    }

    StartupException bad(String key, String problem) {
        return new StartupException(nameOf(key) + " " + problem + hint(slips.get(key)));
    }

    /** Reports what is allowed and probably a mistake. It ends up in {@link Settings#warnings}. */
    void warn(String key, String problem) {
        slips.put(key, problem);
        warnings.add(nameOf(key) + " " + problem);
    }

    /** The warnings of all sections so far, and one for each variable that none of them has asked for. */
    List<String> warnings() {
        return Stream.concat(
                        warnings.stream(),
                        environment.unused().stream()
                                .map(name -> "the variable " + name + " names no setting, and has no effect"))
                .toList();
    }

    /** Adds a note about a slip such as an invisible character, since a refused value may look right on the screen. */
    private static String hint(@Nullable String slip) {
        return slip == null ? "" : " (it " + slip + ")";
    }

    private <T> T with(Function<Section, T> reader) {
        T value = reader.apply(this);
        for (String key : keys()) {
            Slips.inValue(key).ifPresent(slip -> warnings.add("the key " + pathOf(key) + " " + slip));
            if (!known.contains(key)) {
                throw new StartupException("unknown key " + Text.quoted(pathOf(key))
                        + (key.contains(".") ? " (nest its parts, rather than join them with dots)" : "")
                        + hint(Slips.inValue(key).orElse(null))
                        + "; allowed there: " + String.join(", ", known));
            }
        }
        return value;
    }

    /** Negative if the text is no amount in these units. */
    private static long amount(String text, Map<String, Long> units) {
        Matcher amount = AMOUNT.matcher(text);
        Long unit = amount.matches() ? units.get(amount.group(2).toLowerCase(Locale.ROOT)) : null;
        return unit == null ? -1 : Math.round(Double.parseDouble(amount.group(1)) * unit);
    }

    private JsonNode inFile(String key) {
        return requireNonNullElse(node.get(key), NullNode.instance);
    }

    private @Nullable String override(String key) {
        known.add(key);
        return environment.value(pathOf(key));
    }

    private @Nullable String plain(String key) {
        String override = override(key);
        JsonNode value = override == null ? inFile(key) : TextNode.valueOf(override);
        if (value.isContainerNode()) {
            throw bad(key, "must be a single value");
        }
        return value.isNull() ? null : Text.trim(value.asText());
    }

    private String nameOf(String key) {
        return pathOf(key) + (override(key) == null ? "" : " (" + variable(pathOf(key)) + ")");
    }

    private String pathOf(String key) {
        return path.isEmpty() ? key : path + "." + key;
    }
}
