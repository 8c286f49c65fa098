package dev.feedgate.campaign;

import static dev.feedgate.campaign.Fault.CRASH_BACKEND;
import static dev.feedgate.campaign.Fault.CRASH_PRIMARY;
import static dev.feedgate.campaign.Fault.CUT_DATABASE_LINK;
import static dev.feedgate.campaign.Fault.CUT_STANDBY;
import static dev.feedgate.campaign.Fault.FAIL_OVER;
import static dev.feedgate.campaign.Fault.FREEZE_POD;
import static dev.feedgate.campaign.Fault.STALL_DATABASE_LINK;

import dev.feedgate.campaign.Fault.Target;
import dev.feedgate.support.TestIssuer;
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

    /** After this many faults, each series has run. */
    static final int FAULTS_FOR_ALL = SERIES.stream().mapToInt(List::size).sum();

    /** A series, with the pod that it hits and how long each of its faults lasts. */
    record Strike(List<Fault> faults, int pod, Duration time) {
        Target target() {
            return faults.get(0).target();
        }

        void run(List<Pod> pods, Databases databases, TestIssuer issuer) throws IOException, SQLException {
            for (int i = 0; i < faults.size(); i++) {
                if (faults.get(i) == FAIL_OVER && i > 0) {
                    // This gives readers the time to see entries that the failover will lose, if a pod shows any.
                    Workers.pause(time.toMillis());
                }
                faults.get(i).cause(pods.get(pod), databases, issuer, time);
            }
            if (target() == Target.DATABASES) {
                databases.awaitStandby();
            }
        }

        @Override
        public String toString() {
            return faults + (target() == Target.POD ? " of pod " + (pod + 1) : "");
        }
    }

    private final Random random;
    private final List<List<Fault>> left = new ArrayList<>();

    Schedule(long seed) {
        random = new Random(seed);
    }

    /** Up to three strikes for the same time. They hit different things, and leave at least one pod alone. */
    List<Strike> next() {
        if (left.isEmpty()) {
            left.addAll(SERIES);
            Collections.shuffle(left, random);
        }
        int most = 1 + Math.min(2, random.nextInt(5));
        int pod = random.nextInt(Campaign.PODS);
        List<Strike> strikes = new ArrayList<>();
        while (strikes.size() < most
                && !left.isEmpty()
                && hasRoomFor(left.get(0).get(0).target(), strikes)) {
            strikes.add(strike(left.remove(0), (pod + strikes.size()) % Campaign.PODS));
        }
        return strikes;
    }

    /** A strike outside the order. */
    Strike extra(Fault fault) {
        return strike(List.of(fault), random.nextInt(Campaign.PODS));
    }

    private static boolean hasRoomFor(Target target, List<Strike> strikes) {
        long taken =
                strikes.stream().filter(strike -> strike.target() == target).count();
        return taken < (target == Target.POD ? Campaign.PODS - 1 : 1);
    }

    private Strike strike(List<Fault> faults, int pod) {
        return new Strike(faults, pod, Duration.ofMillis(1200 + random.nextInt(1300)));
    }
}
