package dev.feedgate.observe;

import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.support.LogCapture;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

class OutageLogTest {
    @AutoClose
    private final LogCapture log = new LogCapture();

    private long seconds;

    private final OutageLog outage = new OutageLog(
            LoggerFactory.getLogger(OutageLogTest.class), "The kettle", () -> TimeUnit.SECONDS.toNanos(seconds));

    @Test
    void anOutageThatFlickersIsOneLineAndItsEndAnother() {
        for (; seconds < 100; seconds++) {
            outage.worked();
            outage.failed("no water");
        }
        seconds += 2;
        outage.worked();
        outage.worked();
        outage.failed("no power");

        assertThat(log.containing("kettle"))
                .containsExactly(
                        "The kettle is failing: no water", "The kettle works again", "The kettle is failing: no power");
    }

    @Test
    void anotherCauseIsLoggedAtMostOnceAMinute() {
        outage.failed("no water");
        for (; seconds < 300; seconds++) {
            outage.failed(seconds < 30 ? "no lid" : "no power");
        }

        assertThat(log.containing("kettle"))
                .containsExactly("The kettle is failing: no water", "The kettle is still failing: no power");
    }
}
