package dev.feedgate.limit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import dev.feedgate.feed.Limit;
import dev.feedgate.feed.Work;
import io.micrometer.core.instrument.Gauge;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The arithmetic, in simulated time. */
class RateLimiterTest {
    @Test
    void aVerdictSaysWhatIsLeftWhenTheBucketIsFullAndWhenToTryAgain() {
        Simulation pod = new Simulation(1, new Limit(0.5, 5));
        assertThat(pod.charge(0, 1)).isEqualTo(new Verdict(true, 5, 4, 2, 0));
        assertThat(pod.charge(0, 4)).isEqualTo(new Verdict(true, 5, 0, 10, 0));
        assertThat(pod.charge(0, 2)).isEqualTo(new Verdict(false, 5, 0, 10, 4));
        pod.pass(3.5);
        assertThat(pod.charge(0, 2)).isEqualTo(new Verdict(false, 5, 1, 7, 1));
        pod.pass(0.5);
        assertThat(pod.charge(0, 2)).isEqualTo(new Verdict(true, 5, 0, 10, 0));
        pod.pass(20);
        assertThat(pod.charge(0, 1)).isEqualTo(new Verdict(true, 5, 4, 2, 0));
    }

    @ParameterizedTest(name = "{0}/s with a burst of {1}, asked for {2}/s")
    @CsvSource({
        "50, 100, 60", "50, 100, 150", "50, 100, 10000", "40, 40, 700", "500, 1000, 10000", "5000, 5000, 30000",
        "1000, 10, 1500", "1000, 10, 10000", "200, 2, 5000", "50, 1, 3000", "10, 100, 3000", "5, 100, 1000",
        "2, 2, 100", "1, 1, 100", "1, 5, 30", "0.5, 10, 20"
    })
    void aClientGetsItsLimitWithin15PercentSpreadOrNot(double rate, int burst, int asked) {
        for (int overPods = 1; overPods <= 3; overPods++) {
            Simulation pods = new Simulation(3, new Limit(rate, burst));
            pods.pass(1);
            assertThat((double) pods.offer(asked, 10, overPods))
                    .as("from a full bucket, over %d pods", overPods)
                    .isCloseTo(burst + 10 * rate, withinPercentage(15));
            pods.offer(asked, 5, overPods);
            // Whole requests cannot come closer to a low limit than one for each further pod.
            assertThat((double) pods.offer(asked, 10, overPods))
                    .as("from an empty bucket, over %d pods", overPods)
                    .isCloseTo(10 * rate, within(Math.max(1.5 * rate, overPods - 1)));
        }
    }

    @ParameterizedTest
    @CsvSource({"50, 100", "1000, 10", "5000, 5000", "1, 2"})
    void aClientWithinItsLimitIsNeverRefused(int rate, int burst) {
        for (int overPods = 1; overPods <= 3; overPods++) {
            assertThat(new Simulation(3, new Limit(rate, burst)).offer(0.9 * rate, 10, overPods))
                    .isEqualTo(9 * rate);
        }
    }

    @Test
    void whatThePodsAllowedTooMuchAtOnceIsPaidBack() {
        Simulation pods = new Simulation(3, new Limit(10, 20));
        IntStream.range(0, 3)
                .forEach(pod -> assertThat(pods.charge(pod, 20).allowed()).isTrue());
        pods.pass(0.5);
        assertThat(pods.charge(0, 1).retryAfter()).isEqualTo(4);
        assertThat(pods.offer(100, 3.5, 3)).isZero();
        assertThat(pods.offer(100, 0.2, 3)).isPositive();
    }

    @Test
    void aRefundThatComesAfterTheReportIsSetOffAgainstTheNextSpending() {
        Simulation pods = new Simulation(2, new Limit(0.001, 10));
        pods.charge(0, 1);
        pods.pass(0.5);
        pods.pods.get(0).refund(Work.TENANT_READ, "client", null, 1);
        pods.pass(0.5);
        assertThat(pods.charge(0, 3).remaining()).isEqualTo(7);
        pods.pass(0.5);
        assertThat(pods.charge(1, 1).remaining()).isEqualTo(6);
    }

    @Test
    void withoutTheLedgerEachPodLimitsAloneAndNothingIsOwedAfterwards() {
        Simulation pods = new Simulation(3, new Limit(50, 50));
        pods.ledgerIsUp = false;
        assertThat(pods.offer(3000, 10, 3)).isCloseTo(3 * 550, withinPercentage(1));
        pods.ledgerIsUp = true;
        assertThat(pods.offer(3000, 10, 3)).isCloseTo(500, withinPercentage(15));
    }

    @Test
    void clientsFarBelowTheirLimitAndClientAddressesCostTheLedgerNothing() {
        Simulation pods = new Simulation(1, new Limit(50, 100));
        pods.pods.get(0).charge(Work.KEYSTONE, "192.0.2.1", null, 100);
        assertThat(pods.offer(0.2, 20, 1)).isEqualTo(4);
        assertThat(pods.reported).isEmpty();
    }

    @Test
    void aDebtDoesNotOutliveAChangeOfTheLimit() {
        Simulation pods = new Simulation(2, new Limit(0.001, 5));
        pods.charge(0, 5);
        pods.pass(1);
        assertThat(pods.pods.get(1).charge(Work.TENANT_READ, "client", new Limit(50, 100), 1))
                .isEqualTo(new Verdict(true, 100, 99, 1, 0));
    }

    @Test
    void aBucketIsDroppedOnlyOnceItIsFullAndIdle() {
        Simulation pods = new Simulation(1, new Limit(1, 10));
        RateLimiter pod = pods.pods.get(0);
        IntStream.range(0, 5000).forEach(i -> pod.charge(Work.TENANT_READ, "user " + i, null, 1));
        pods.charge(0, 10);
        Gauge buckets = pods.metrics.get("feedgate.rate.buckets").gauge();
        assertThat(buckets.value()).isEqualTo(5001);
        pods.pass(5);
        pod.dropIdleBuckets();
        assertThat(buckets.value()).isEqualTo(1);
        assertThat(pods.reported).hasSize(5001);
        pods.pass(10);
        pod.dropIdleBuckets();
        assertThat(buckets.value()).isZero();
    }

    @Test
    void threadsThatChargeAtOnceTakeNoMoreThanTheBurst() {
        Simulation pod = new Simulation(1, new Limit(1, 10_000));
        assertThat(IntStream.range(0, 40_000)
                        .parallel()
                        .filter(i -> pod.charge(0, 1).allowed())
                        .count())
                .isEqualTo(10_000);
    }
}
