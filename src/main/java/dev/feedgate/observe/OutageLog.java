package dev.feedgate.observe;

import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Ticker;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;

/** Logs one line when something starts to fail and one when it works again, however many requests notice. */
public final class OutageLog {
    /** An outage ends only when no failure has been seen for this long, so that a flapping service is logged once. */
    private static final long SETTLED_NANOS = TimeUnit.SECONDS.toNanos(2);

    /**
     * The cause often changes several times as an outage begins, so a new cause is logged only this long after the last
     * line.
     */
    private static final long RESTATE_NANOS = TimeUnit.MINUTES.toNanos(1);

    private final Logger log;
    private final String subject;
    private final Ticker ticker;
    private volatile boolean failing;
    private long lastFailure;
    private String loggedCause = "";
    private long loggedAt;

    public OutageLog(Logger log, String subject) {
        this(log, subject, Ticker.systemTicker());
    }

    OutageLog(Logger log, String subject, Ticker ticker) {
        this.ticker = ticker;
        this.log = log;
        this.subject = subject;
    }

    public synchronized void failed(String cause) {
        lastFailure = ticker.read();
        if (!failing || (lastFailure - loggedAt > RESTATE_NANOS && !cause.equals(loggedCause))) {
            log.warn("{} is {}: {}", subject, failing ? "still failing" : "failing", cause);
            loggedCause = cause;
            loggedAt = lastFailure;
        }
        failing = true;
    }

    public void worked() {
        if (failing) {
            synchronized (this) {
                if (failing && ticker.read() - lastFailure > SETTLED_NANOS) {
                    failing = false;
                    log.info("{} works again", subject);
                }
            }
        }
    }

    /** Describes a failure by the first line of its root cause's message. */
    public static String describe(Throwable failure) {
        Throwable cause = failure;
        while (cause.getCause() != null) {
            cause = cause.getCause();
        }
        return requireNonNullElse(cause.getMessage(), cause.toString())
                .lines()
                .findFirst()
                .orElse("");
    }
}
