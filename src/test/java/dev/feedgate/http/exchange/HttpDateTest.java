package dev.feedgate.http.exchange;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import org.junit.jupiter.api.Test;

class HttpDateTest {
    @Test
    void eachSecondHasItsOwnDateWithTwoDigitsForTheDay() {
        long second = Instant.parse("2026-09-05T07:08:09Z").getEpochSecond();
        assertThat(HttpDate.at(second)).hasToString("Sat, 05 Sep 2026 07:08:09 GMT");
        assertThat(HttpDate.at(second + 1)).hasToString("Sat, 05 Sep 2026 07:08:10 GMT");
    }
}
