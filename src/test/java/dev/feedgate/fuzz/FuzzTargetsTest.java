package dev.feedgate.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Set;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class FuzzTargetsTest {
    static Set<String> targets() {
        return Fuzzer.TARGETS.keySet();
    }

    @ParameterizedTest
    @MethodSource("targets")
    void acceptsItsSeedsAndRefusesNonsense(String name) throws Exception {
        FuzzTarget target = Fuzzer.TARGETS.get(name);
        for (String seed : target.seeds()) {
            assertThat(target.accepts(seed.getBytes(UTF_8))).as(seed).isTrue();
        }
        assertThat(target.accepts("(nonsense".getBytes(UTF_8))).isFalse();
    }
}
