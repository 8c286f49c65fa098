package dev.feedgate.observe;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.LogCapture;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;

class OutageLogTest {
    @Test
    void anOutageThatFlickersIsOneLineAndItsEndAnother() {
        OutageLog outage = new OutageLog(LoggerFactory.getLogger(OutageLogTest.class), "The kettle");
        try (LogCapture log = new LogCapture()) {
            for (int i = 0; i < 100; i++) {
                outage.failed("no water");
                outage.worked();
            }
            await().until(() -> {
                outage.worked();
                return log.containing("kettle").size() > 1;
            });
            outage.worked();
            outage.failed("no power");

            assertThat(log.containing("kettle"))
                    .containsExactly(
                            "The kettle is failing: no water",
                            "The kettle works again",
                            "The kettle is failing: no power");
        }
    }
}
