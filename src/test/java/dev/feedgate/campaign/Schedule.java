package dev.feedgate.campaign;

import static dev.feedgate.campaign.Fault.CRASH_BACKEND;
import static dev.feedgate.campaign.Fault.CRASH_PRIMARY;
import static dev.feedgate.campaign.Fault.CUT_DATABASE_LINK;
import static dev.feedgate.campaign.Fault.CUT_STANDBY;
import static dev.feedgate.campaign.Fault.FAIL_OVER;
import static dev.feedgate.campaign.Fault.FREEZE_POD;
import static dev.feedgate.campaign.Fault.STALL_DATABASE_LINK;

import java.io.IOException;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;

/** Draws the faults from a seed. Every kind comes once before any comes again. */
final class Schedule {
    /** Faults that follow each other. With the standby cut off, a restarted primary shows what a failover then loses. */
    private static final List<List<Fault>> SERIES = Stream.concat(
                    Stream.of(Fault.values()).map(List::of),
                    Stream.of(
                            List.of(FREEZE_POD, CUT_DATABASE_LINK, STALL_DATABASE_LINK),
                            List.of(CUT_STANDBY, CRASH_PRIMARY, FAIL_OVER),
                            List.of(CUT_STANDBY, CRASH_BACKEND, FAIL_OVER)))
            .toList();

    /** After so many faults, each series has run. */
    static final int FAULTS_FOR_ALL = SERIES.stream().mapToInt(List::size).sum();

    /** A series, with the pod that it hits and how long each of its faults lasts. */
    record Strike(List<Fault> faults, int pod, Duration time) {
        boolean hitsOnePod() {
            return faults.get(0).hitsOnePod();
        }

        void run(List<Pod> pods, Databases databases) throws IOException, SQLException {
            for (int i = 0; i < faults.size(); i++) {
                if (faults.get(i) == FAIL_OVER && i > 0) {
                    // Time for readers to see what they must not.
                    Workers.pause(time.toMillis());
                }
                faults.get(i).cause(pods.get(pod), databases, time);
            }
            if (!hitsOnePod()) {
                databases.awaitStandby();
            }
        }

        @Override
        public String toString() {
            return faults + (hitsOnePod() ? " of pod " + (pod + 1) : "");
        }
    }

    private final Random random;
    private final List<List<Fault>> left = new ArrayList<>();

    Schedule(long seed) {
        random = new Random(seed);
    }

    /** One strike, or two for the same time. */
    List<Strike> next() {
        if (left.isEmpty()) {
            left.addAll(SERIES);
            Collections.shuffle(left, random);
        }
        Strike first = take(random.nextInt(Campaign.PODS));
        if (left.isEmpty()
                || random.nextInt(3) == 0
                || !(first.hitsOnePod() || left.get(0).get(0).hitsOnePod())) {
            return List.of(first);
        }
        return List.of(first, take((first.pod() + 1) % Campaign.PODS));
    }

    private Strike take(int pod) {
        return new Strike(left.remove(0), pod, Duration.ofMillis(1200 + random.nextInt(1300)));
    }
}
