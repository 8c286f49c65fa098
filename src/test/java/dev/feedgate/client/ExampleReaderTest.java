package dev.feedgate.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class ExampleReaderTest {
    @Test
    void theManualShowsTheExampleAsItIsCompiled() throws IOException {
        String source = Files.readString(Path.of("src/test/java/dev/feedgate/client/ExampleReader.java"));
        String method = source.substring(source.indexOf("    /**"), source.lastIndexOf("\n}"))
                .stripIndent();

        assertThat(Files.readString(Path.of("docs/cli.md"))).contains("```java\n" + method + "\n```");
    }

    @Test
    void theExampleStartsNowAndGoesOnFromWhatItSaved() {
        try (TestPod pod = TestPod.onNewDatabase().start()) {
            List<String> published = new ArrayList<>();
            List<String> handled = new ArrayList<>();
            AtomicReference<String> saved = new AtomicReference<>();
            Consumer<String> saveAndCrash = position -> {
                if (!position.equals(saved.getAndSet(position))) {
                    throw new IllegalStateException("crash");
                }
            };
            for (int run = 0; run < 3; run++) {
                assertThatThrownBy(() -> ExampleReader.follow(
                                pod.url(Client.FEED),
                                PodBuilder.SERVICE,
                                saved.get(),
                                entry -> handled.add(entry.getString("id")),
                                saveAndCrash))
                        .hasMessage("crash");
                assertThat(handled).isEqualTo(published);
                published.addAll(pod.publishBatch(TestEvent.users("t1", 2)));
            }
        }
    }
}
