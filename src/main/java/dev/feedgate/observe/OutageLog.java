package dev.feedgate.observe;

import static java.util.Objects.requireNonNullElse;

import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;

/** Logs one line when something starts to fail and one when it works again, however many requests notice. */
public final class OutageLog {
    /** Something that fails on and off counts as one outage until it has worked for this long. */
    private static final long SETTLED_NANOS = TimeUnit.SECONDS.toNanos(2);

    private final Logger log;
    private final String subject;
    private volatile boolean failing;
    private long lastFailure;

    public OutageLog(Logger log, String subject) {
        this.log = log;
        this.subject = subject;
    }

    public synchronized void failed(String cause) {
        if (!failing) {
            log.warn("{} is failing: {}", subject, cause);
        }
        failing = true;
        lastFailure = System.nanoTime();
    }

    public void worked() {
        if (failing) {
            synchronized (this) {
                if (failing && System.nanoTime() - lastFailure > SETTLED_NANOS) {
                    failing = false;
                    log.info("{} works again", subject);
                }
            }
        }
    }

    /** A failure in one line: the message of its deepest cause. */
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
