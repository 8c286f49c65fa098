package dev.feedgate.observe;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.LayoutBase;
import dev.feedgate.config.Settings;
import io.vertx.core.json.Json;
import io.vertx.core.json.JsonObject;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** One line for each event, as text or JSON. No value can break the line or pass for another field. */
final class LogLayout extends LayoutBase<ILoggingEvent> {
    /** What some reader takes for a line end, a terminal for a command, or a screen for a change of direction. */
    private static final Pattern UNSEEN = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");

    private static final Pattern PLAIN = Pattern.compile("[\\w.:/@%+-]+");
    private static final DateTimeFormatter TIME =
            new DateTimeFormatterBuilder().appendInstant(3).toFormatter(Locale.ROOT);

    private final Settings.Log.Layout layout;

    LogLayout(Settings.Log.Layout layout) {
        this.layout = layout;
    }

    @Override
    public String doLayout(ILoggingEvent event) {
        String time = TIME.format(event.getInstant());
        String logger = event.getLoggerName().substring(event.getLoggerName().lastIndexOf('.') + 1);
        String line = switch (layout) {
            case JSON ->
                new JsonObject()
                        .put("time", time)
                        .put("level", event.getLevel().toString())
                        .put("logger", logger)
                        .put("message", event.getFormattedMessage())
                        .mergeIn(fields(event))
                        .encode();
            case TEXT ->
                "%s %-5s %s: %s%s"
                        .formatted(time, event.getLevel(), logger, event.getFormattedMessage(), asText(fields(event)));
        };
        return UNSEEN.matcher(line).replaceAll(found -> Matcher.quoteReplacement(escaped(found.group()))) + "\n";
    }

    private static JsonObject fields(ILoggingEvent event) {
        JsonObject fields = new JsonObject();
        if (event.getKeyValuePairs() != null) {
            event.getKeyValuePairs().stream()
                    .filter(pair -> pair.value != null)
                    .forEach(pair -> fields.put(pair.key, pair.value));
        }
        if (event.getThrowableProxy() != null) {
            fields.put("error", ThrowableProxyUtil.asString(event.getThrowableProxy()));
        }
        return fields;
    }

    private static String asText(JsonObject fields) {
        StringBuilder text = new StringBuilder();
        fields.forEach(field -> {
            String value = String.valueOf(field.getValue());
            text.append(' ')
                    .append(field.getKey())
                    .append('=')
                    .append(PLAIN.matcher(value).matches() ? value : Json.encode(value));
        });
        return text.toString();
    }

    /** In JSON's notation, so that a JSON line still reads back as the same text. */
    private static String escaped(String character) {
        return character.chars().mapToObj("\\u%04X"::formatted).collect(Collectors.joining());
    }
}
