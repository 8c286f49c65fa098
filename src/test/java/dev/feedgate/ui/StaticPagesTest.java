package dev.feedgate.ui;

import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.support.Answer;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The description and the browser's files, as anyone gets them without a token. */
class StaticPagesTest {
    private static final Path FOLDER = Path.of("src/main/resources/dev/feedgate/http/ui");
    private static final Map<String, String> TYPES =
            Map.of("html", "text/html", "css", "text/css", "js", "text/javascript", "svg", "image/svg+xml");

    @AutoClose
    private static final TestPod POD =
            TestPod.onNewDatabase().with("http.requireAccept", true).start();

    @Test
    void everyFileOfTheBrowserIsServedWithItsType() throws IOException {
        try (Stream<Path> files = Files.list(FOLDER)) {
            assertThat(files).isNotEmpty().allSatisfy(file -> {
                String name = file.getFileName().toString();
                Answer answer = get(POD, "/identity/ui/" + name).expect(200);
                assertThat(answer.text()).isEqualToNormalizingNewlines(Files.readString(file));
                assertThat(answer.header("Content-Type"))
                        .isEqualTo(TYPES.get(name.replaceFirst(".*\\.", "")) + "; charset=utf-8");
            });
        }
    }

    @ParameterizedTest
    @CsvSource({
        "/identity/ui, text/html",
        "/identity/ui/, text/html",
        "/identity/ui/?from=bookmark, text/html",
        "/identity/openapi.yaml, application/yaml",
        "/identity/openapi.yaml/, application/yaml"
    })
    void aTrailingSlashChangesNothingAndHeadWorks(String path, String type) {
        Answer got = get(POD, path).expect(200);
        Answer head = POD.send("HEAD", path, null).expect(200);

        assertThat(head.text()).isEmpty();
        assertThat(head.header("Content-Length"))
                .isEqualTo(String.valueOf(got.response().body().length));
        assertThat(List.of(got, head)).allSatisfy(answer -> {
            assertThat(answer.header("Content-Type")).isEqualTo(type + "; charset=utf-8");
            assertThat(answer.header("X-Content-Type-Options")).isEqualTo("nosniff");
            assertThat(answer.header("Content-Security-Policy"))
                    .contains("default-src 'none'", "frame-ancestors 'none'", "form-action 'none'")
                    .doesNotContain("unsafe", "*", ":");
        });
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/identity/ui/missing.js",
                "/identity/ui/../StaticPages.class",
                "/identity/ui/%2e%2e/openapi.yaml",
                "/identity/uix",
                "/identity/openapi.yaml.bak"
            })
    void nothingElseIsServed(String path) {
        assertThat(get(POD, path).error(404)).contains("nothing at this path");
    }

    @Test
    void theSettingTurnsOffTheBrowserAndLeavesTheDescription() {
        try (TestPod pod = TestPod.onNewDatabase().with("http.ui", false).start()) {
            for (String path : List.of("/identity/ui", "/identity/ui/", "/identity/ui/app.js")) {
                assertThat(get(pod, path).error(404)).contains("http.ui");
            }
            assertThat(get(pod, "/identity/openapi.yaml").text()).contains("\nservers:\n  - url: /\n");
        }
    }

    @Test
    void theDescriptionNamesThePublicUrlAsItsServer() {
        try (TestPod pod = TestPod.onNewDatabase()
                .with("http.publicUrl", "https://example.com/feeds")
                .start()) {
            assertThat(get(pod, "/identity/openapi.yaml").text())
                    .contains("\nservers:\n  - url: \"https://example.com/feeds\"\n");
        }
    }

    private static Answer get(TestPod pod, String path) {
        return pod.send("GET", path, null);
    }
}
