package dev.feedgate.source;

import dev.feedgate.observe.OutageLog;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads one channel to its end at every interval, for as long as one lease lasts. After a failure it opens a new reader
 * at the stored place.
 */
final class ChannelPoller {
    private final Vertx vertx;
    private final Duration interval;
    private final ChannelHealth health;
    private final Supplier<Translator> translators;
    private final Function<Translator, Reading> opener;
    private final SwitchWatch switches;
    private final BackOff backOff = new BackOff();
    private Translator translator;
    private @Nullable Reading reading;
    private ChannelHealth.@Nullable Pass lastPass;
    private long timer = -1;

    /** @param opener opens the channel at the place that is stored by then */
    ChannelPoller(
            Vertx vertx,
            Duration interval,
            ChannelHealth health,
            Supplier<Translator> translators,
            Function<Translator, Reading> opener) {
        this.vertx = vertx;
        this.interval = interval;
        this.health = health;
        this.translators = translators;
        this.opener = opener;
        this.translator = translators.get();
        this.switches = new SwitchWatch(vertx, health.channel().checkSwitches(), this::report);
    }

    void start() {
        if (translator.isClosed()) {
            translator.close();
            translator = translators.get();
        }
        reading = opener.apply(translator);
        poll(reading);
    }

    void stop() {
        vertx.cancelTimer(timer);
        closeReading();
        switches.close();
        translator.close();
    }

    private void poll(Reading current) {
        long began = System.nanoTime();
        current.readToEnd().onComplete(outcome -> {
            if (!current.equals(reading)) {
                return;
            }
            if (outcome.failed()) {
                health.failed(OutageLog.describe(outcome.cause()));
                closeReading();
                timer = vertx.setTimer(backOff.nextMillis(), due -> start());
                return;
            }
            long ended = System.nanoTime();
            lastPass = new ChannelHealth.Pass(began, ended);
            backOff.reset();
            // A server that takes longer than the interval still gets a pause.
            long pause = Math.max(
                    interval.toMillis() - TimeUnit.NANOSECONDS.toMillis(ended - began), interval.toMillis() / 2);
            timer = vertx.setTimer(pause, due -> poll(current));
            report();
            switches.checkUnlessAllOn();
        });
    }

    /** While reading fails, that failure is the one to report, whatever the switches say. */
    private void report() {
        ChannelHealth.Pass pass = lastPass;
        if (pass == null) {
            return;
        }
        if (switches.areAllOn()) {
            health.passed(pass, translator);
        } else {
            switches.problem().ifPresent(health::failed);
        }
    }

    private void closeReading() {
        Reading last = reading;
        reading = null;
        lastPass = null;
        if (last != null) {
            last.close();
        }
    }
}
