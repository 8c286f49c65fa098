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

/** Formats each log event as one line of text or JSON. No logged value can break the line or pose as another field. */
final class LogLayout extends LayoutBase<ILoggingEvent> {
    /** Invisible characters that could forge a log line: line ends, terminal commands and changes of text direction. */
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

    /** Uses JSON's escapes, so that parsing a JSON line still gives the original text. */
    private static String escaped(String character) {
        return character.chars().mapToObj("\\u%04X"::formatted).collect(Collectors.joining());
    }
}
