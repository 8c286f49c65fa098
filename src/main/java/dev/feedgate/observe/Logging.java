package dev.feedgate.observe;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.AsyncAppender;
import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import dev.feedgate.config.Settings;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Sends the log to standard output from a thread of its own, so that a full pipe never blocks an event loop. */
public final class Logging {
    private static final int QUEUED_LINES = 8192;

    private Logging() {}

    public static void configure(Settings.Log settings) {
        LoggerContext context = (LoggerContext) LoggerFactory.getILoggerFactory();
        context.reset();

        LayoutWrappingEncoder<ILoggingEvent> encoder = new LayoutWrappingEncoder<>();
        encoder.setContext(context);
        encoder.setCharset(UTF_8);
        encoder.setLayout(new LogLayout(settings.format()));
        encoder.start();

        ConsoleAppender<ILoggingEvent> console = new ConsoleAppender<>();
        console.setContext(context);
        console.setEncoder(encoder);
        console.start();

        AsyncAppender queue = new AsyncAppender();
        queue.setContext(context);
        queue.setQueueSize(QUEUED_LINES);
        queue.setNeverBlock(true);
        queue.addAppender(console);
        queue.start();

        context.getLogger(Logger.ROOT_LOGGER_NAME).addAppender(queue);
        // Libraries stay at WARN: at lower levels they print URLs and headers, which can hold tokens.
        context.getLogger(Logger.ROOT_LOGGER_NAME).setLevel(Level.WARN);
        // A verticle that is stopping may still have announcements of new entries queued. Vert.x warns when it drops
        // them, which is harmless.
        context.getLogger("io.vertx.core.eventbus.impl.MessageConsumerImpl").setLevel(Level.ERROR);
        // The embedded database's library prints a stack trace when it stops a database that has already died. The
        // store logs the failure itself.
        context.getLogger("io.zonky").setLevel(Level.OFF);
        context.getLogger("dev.feedgate")
                .setLevel(Level.toLevel(settings.level().name()));
    }

    /** Writes out what is queued. Nothing is logged afterwards. */
    public static void flush() {
        ((LoggerContext) LoggerFactory.getILoggerFactory()).stop();
    }
}
