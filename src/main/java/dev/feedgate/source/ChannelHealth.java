package dev.feedgate.source;

import dev.feedgate.observe.OutageLog;
import java.util.OptionalLong;
import org.slf4j.LoggerFactory;

/** Reports how the reading of one channel goes on this pod: to the log, to the metrics, and as the channel's lag. */
final class ChannelHealth {
    /** One reading of the channel to its end, in {@link System#nanoTime}. */
    record Pass(long began, long ended) {}

    private final Source.Channel channel;
    private final SourceMetrics metrics;
    private final OutageLog outage;
    private final Runnable onCaughtUp;
    private OptionalLong caughtUpAt = OptionalLong.empty();
    private boolean working;

    ChannelHealth(String source, Source.Channel channel, SourceMetrics metrics, Runnable onCaughtUp) {
        this.channel = channel;
        this.metrics = metrics;
        this.onCaughtUp = onCaughtUp;
        this.outage = new OutageLog(
                LoggerFactory.getLogger(SourceRunner.class), "The source " + source + " (" + channel.name() + ")");
    }

    Source.Channel channel() {
        return channel;
    }

    boolean isWorking() {
        return working;
    }

    /** When the last good pass began. An event that the server saved during a pass may not have been read by it. */
    OptionalLong caughtUpAt() {
        return caughtUpAt;
    }

    /**
     * Records a complete pass over a server that is saving its events. An event that waits for a look-up holds back the
     * metric of the last success, so that the operator is alerted. Such an event does not add to the lag that checks
     * depend on, since one slow group must not stop an API.
     */
    void passed(Pass pass, Translator translator) {
        caughtUpAt = OptionalLong.of(pass.began());
        onCaughtUp.run();
        translator.lookUpFailure().ifPresentOrElse(cause -> failed("an event waits for a look-up: " + cause), () -> {
            working = true;
            metrics.readToEnd(channel, translator.waitingSince().orElse(pass.ended()));
            outage.worked();
        });
    }

    void failed(String cause) {
        working = false;
        metrics.failures.increment();
        outage.failed(cause);
    }

    /** Forgets the passes under a lease that has ended. After a failover, the log may lack their entries. */
    void leaseEnded() {
        caughtUpAt = OptionalLong.empty();
        working = false;
    }
}
