package dev.feedgate.source;

import dev.feedgate.observe.OutageLog;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads one channel to its end at every interval, while this pod has the lease. After a failure it starts afresh. */
final class ChannelPoller {
    private final Vertx vertx;
    private final Source.Channel channel;
    private final Duration interval;
    private final SourceMetrics metrics;
    private final OutageLog outage;
    private final BackOff backOff = new BackOff();
    private @Nullable Reading reading;
    private long timer = -1;
    private boolean working;

    ChannelPoller(Vertx vertx, Source.Channel channel, Duration interval, SourceMetrics metrics, OutageLog outage) {
        this.vertx = vertx;
        this.channel = channel;
        this.interval = interval;
        this.metrics = metrics;
        this.outage = outage;
    }

    Source.Channel channel() {
        return channel;
    }

    boolean isWorking() {
        return working;
    }

    /** @param opener opens the channel at the place that is stored by then */
    void start(Supplier<Reading> opener) {
        reading = opener.get();
        poll(reading, opener);
    }

    void stop() {
        vertx.cancelTimer(timer);
        Reading last = reading;
        reading = null;
        if (last != null) {
            last.close();
        }
    }

    private void poll(Reading current, Supplier<Reading> opener) {
        long began = System.nanoTime();
        Future<Void> pass = current.readToEnd();
        pass.onComplete(outcome -> {
            if (!current.equals(reading)) {
                return;
            }
            if (outcome.failed()) {
                failed(OutageLog.describe(outcome.cause()));
                stop();
                timer = vertx.setTimer(backOff.nextMillis(), due -> start(opener));
                return;
            }
            backOff.reset();
            current.delay().ifPresentOrElse(cause -> failed("an event waits for a look-up: " + cause), this::worked);
            long spent = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - began);
            // A slow server still gets a pause.
            long pause = Math.max(interval.toMillis() - spent, interval.toMillis() / 2);
            timer = vertx.setTimer(pause, due -> poll(current, opener));
        });
    }

    private void worked() {
        working = true;
        metrics.readToEnd(channel);
        outage.worked();
    }

    private void failed(String cause) {
        working = false;
        metrics.failures.increment();
        outage.failed(cause);
    }
}
