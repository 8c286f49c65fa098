package dev.feedgate.observe;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.LayoutBase;
import dev.feedgate.config.Settings;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.regex.Pattern;

/** One line for each event, as text or JSON. No value can break the line or pass for another field. */
final class LogLayout extends LayoutBase<ILoggingEvent> {
    private static final Pattern CONTROL = Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}]");
    private static final Pattern PLAIN = Pattern.compile("[\\w.:/@%+-]+");

    private final Settings.Log.Layout layout;

    LogLayout(Settings.Log.Layout layout) {
        this.layout = layout;
    }

    @Override
    public String doLayout(ILoggingEvent event) {
        JsonObject fields = new JsonObject();
        if (event.getKeyValuePairs() != null) {
            event.getKeyValuePairs().forEach(pair -> fields.put(pair.key, pair.value));
        }
        if (event.getThrowableProxy() != null) {
            fields.put("error", ThrowableProxyUtil.asString(event.getThrowableProxy()));
        }
        String time = Instant.ofEpochMilli(event.getTimeStamp()).toString();
        String logger = event.getLoggerName().substring(event.getLoggerName().lastIndexOf('.') + 1);
        if (layout == Settings.Log.Layout.JSON) {
            return JsonObject.of(
                                    "time",
                                    time,
                                    "level",
                                    event.getLevel().toString(),
                                    "logger",
                                    logger,
                                    "message",
                                    event.getFormattedMessage())
                            .mergeIn(fields)
                            .encode()
                    + "\n";
        }
        StringBuilder line = new StringBuilder(
                "%-24s %-5s %s: %s".formatted(time, event.getLevel(), logger, event.getFormattedMessage()));
        fields.forEach(field -> {
            String value = String.valueOf(field.getValue());
            line.append(' ')
                    .append(field.getKey())
                    .append('=')
                    .append(PLAIN.matcher(value).matches() ? value : io.vertx.core.json.Json.encode(value));
        });
        return CONTROL.matcher(line).replaceAll(" ") + "\n";
    }
}
