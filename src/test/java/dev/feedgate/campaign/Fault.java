package dev.feedgate.campaign;

import dev.feedgate.support.TcpProxy;
import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;

/** What can break. Each is over when it returns, but for {@link #CUT_STANDBY}, which lasts through those after it. */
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
    FAIL_OVER;

    boolean hitsOnePod() {
        return compareTo(CRASH_PRIMARY) < 0;
    }

    void cause(Pod pod, Databases databases, Duration time) throws IOException, SQLException {
        Runnable pause = () -> Workers.pause(time.toMillis());
        switch (this) {
            case KILL_POD -> pod.kill();
            case RESTART_POD -> pod.restart();
            case FREEZE_POD -> pod.freeze(pause);
            case CUT_CLIENTS -> during(pod.clients::cut, pause, pod.clients::restore);
            case STALL_CLIENTS -> stall(pod.clients, time);
            case CUT_DATABASE_LINK -> during(pod.database::cut, pause, pod.database::restore);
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
