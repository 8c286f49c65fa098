package dev.feedgate.auth.keystone;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LoginBackoffTest {
    private long seconds;
    private final LoginBackoff backoff = new LoginBackoff(() -> TimeUnit.SECONDS.toNanos(seconds));

    @Test
    void eachRefusalDoublesThePauseUpToTenMinutes() {
        assertThat(Stream.generate(() -> pauseAfter(backoff::refused)).limit(9))
                .containsExactly(5L, 10L, 20L, 40L, 80L, 160L, 320L, 600L, 600L);
    }

    @Test
    void onlyALogInShortensItAgain() {
        assertThat(pauseAfter(backoff::failed)).isOne();
        backoff.refused();
        assertThat(pauseAfter(backoff::failed)).isEqualTo(5);
        assertThat(pauseAfter(backoff::refused)).isEqualTo(10);
        backoff.succeeded();
        assertThat(pauseAfter(backoff::refused)).isEqualTo(5);
    }

    private long pauseAfter(Runnable outcome) {
        outcome.run();
        long began = seconds;
        while (!backoff.isOver()) {
            seconds++;
        }
        return seconds - began;
    }
}
