package dev.feedgate.page;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import org.junit.jupiter.api.Test;

class AdmissionTest {
    private final Cache<String, Integer> cache = Caffeine.newBuilder()
            .maximumWeight(100)
            .<String, Integer>weigher((key, weight) -> weight)
            .executor(Runnable::run)
            .build();
    private final Admission admission = new Admission(cache);

    @Test
    void aPageThatFitsGetsInAtOnce() {
        cache.put("kept", 60);

        assertThat(admission.admits("small", 40)).isTrue();
    }

    @Test
    void aPageThatWouldPushAnotherOutGetsInWhenItIsReadAgain() {
        cache.put("kept", 60);

        assertThat(admission.admits("one", 41)).isFalse();
        assertThat(admission.admits("other", 41)).isFalse();
        assertThat(admission.admits("one", 41)).isTrue();
    }
}
