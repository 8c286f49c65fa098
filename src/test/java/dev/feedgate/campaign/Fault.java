package dev.feedgate.campaign;

import dev.feedgate.support.TcpProxy;
import dev.feedgate.support.TestIssuer;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;

/** What can break. A fault is over when {@link #cause} returns, but {@link #CUT_STANDBY} lasts to the end of its series. */
enum Fault {
    KILL_POD,
    RESTART_POD,
    FREEZE_POD,
    CUT_CLIENTS,
    STALL_CLIENTS,
    CUT_DATABASE_LINK,
    STALL_DATABASE_LINK,
    SILENCE_DATABASE_LINK,
    CRASH_PRIMARY,
    CRASH_BACKEND,
    CRASH_STANDBY,
    CUT_STANDBY,
    FAIL_OVER,
    FAIL_ISSUER,
    STALL_ISSUER;

    enum Target {
        POD,
        DATABASES,
        ISSUER
    }

    /** Added to an outage so that it outlasts the checks' {@code staleFor}. */
    private static final Duration BEYOND_STALE_FOR = Duration.ofMillis(1500);

    Target target() {
        if (compareTo(CRASH_PRIMARY) < 0) {
            return Target.POD;
        }
        return compareTo(FAIL_ISSUER) < 0 ? Target.DATABASES : Target.ISSUER;
    }

    void cause(Pod pod, Databases databases, TestIssuer issuer, Duration time) throws IOException, SQLException {
        Runnable longPause = () -> Workers.pause(time.plus(BEYOND_STALE_FOR).toMillis());
        Runnable pause = () -> Workers.pause(time.toMillis());
        switch (this) {
            case KILL_POD -> pod.kill();
            case RESTART_POD -> pod.restart();
            case FREEZE_POD -> pod.freeze(pause);
            case CUT_CLIENTS -> during(pod.clients::cut, pause, pod.clients::restore);
            case STALL_CLIENTS -> stall(pod.clients, time);
            case CUT_DATABASE_LINK -> pod.cutDatabaseLink(longPause);
            case STALL_DATABASE_LINK -> stall(pod.database, time);
            case SILENCE_DATABASE_LINK -> during(pod.database::silence, pause, pod.database::restore);
            case CRASH_PRIMARY -> databases.crashPrimary();
            case CRASH_BACKEND -> databases.crashBackend();
            case CRASH_STANDBY -> databases.crashStandby(pause);
            case CUT_STANDBY -> {
                databases.cutStandby();
                pause.run();
            }
            case FAIL_OVER -> databases.failOver();
            case FAIL_ISSUER -> during(() -> issuer.away = true, longPause, () -> issuer.away = false);
            case STALL_ISSUER -> {
                // The held answers are old when they arrive, and some come after the pod has given up.
                CompletableFuture<Void> over = new CompletableFuture<>();
                issuer.hold = token -> over;
                Workers.pause(2 * time.toMillis());
                over.complete(null);
            }
        }
    }

    private static void stall(TcpProxy link, Duration time) {
        during(
                () -> link.delayAnswers(time),
                () -> Workers.pause(time.toMillis()),
                () -> link.delayAnswers(Duration.ZERO));
    }

    private static void during(Runnable begin, Runnable pause, Runnable end) {
        begin.run();
        pause.run();
        end.run();
    }
}
