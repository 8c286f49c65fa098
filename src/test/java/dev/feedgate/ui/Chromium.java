package dev.feedgate.ui;

import dev.feedgate.support.Answer;
import dev.feedgate.support.Program;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A headless Chromium, driven through the W3C WebDriver protocol. Elements are named by CSS selectors. */
final class Chromium implements AutoCloseable {
    static final String TAB = "\uE004";
    static final String ENTER = "\uE007";
    static final String ESCAPE = "\uE00C";
    static final String RIGHT = "\uE014";
    static final String DOWN = "\uE015";

    private static final String ELEMENT_KEY = "element-6066-11e4-a52e-4f735466cecf";
    private static final Pattern STARTED = Pattern.compile("started successfully on port (\\d+)");
    private static final Optional<Path> BROWSER = onPath("chromium", "chromium-browser", "google-chrome");
    private static final Optional<Path> DRIVER = onPath("chromedriver");

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final Program driver;
    private final String session;

    Chromium(Path folder) throws IOException {
        Path log = folder.resolve("chromedriver.log");
        ProcessBuilder command = new ProcessBuilder(DRIVER.orElseThrow().toString(), "--port=0")
                .redirectErrorStream(true)
                .redirectOutput(log.toFile());
        driver = new Program(command.start(), log, log);
        try {
            String sessions = "http://127.0.0.1:" + driver.awaitOutput(STARTED).group(1) + "/session";
            JsonObject created = (JsonObject) call("POST", sessions, capabilities());
            session = sessions + "/" + created.getString("sessionId");
        } catch (RuntimeException | AssertionError e) {
            driver.close();
            throw e;
        }
    }

    static boolean isInstalled() {
        return BROWSER.isPresent() && DRIVER.isPresent();
    }

    void open(String url) {
        post("/url", JsonObject.of("url", url));
    }

    void click(String selector) {
        post(element(selector) + "/click", JsonObject.of());
    }

    void fill(String selector, String text) {
        String element = element(selector);
        post(element + "/clear", JsonObject.of());
        post(element + "/value", JsonObject.of("text", text));
    }

    /** Replaces a field's text in one step, which is much quicker than typing a long text. */
    void paste(String selector, String text) {
        click(selector);
        evaluate("document.activeElement.select()");
        devTools("Input.insertText", JsonObject.of("text", text));
    }

    void back() {
        post("/back", JsonObject.of());
    }

    /** Types wherever the focus is. */
    void press(String keys) {
        List<JsonObject> strokes = keys.codePoints()
                .mapToObj(Character::toString)
                .flatMap(key -> Stream.of("keyDown", "keyUp").map(type -> JsonObject.of("type", type, "value", key)))
                .toList();
        post(
                "/actions",
                JsonObject.of("actions", List.of(JsonObject.of("type", "key", "id", "keys", "actions", strokes))));
    }

    /** The text of every match that is on the screen. */
    List<String> texts(String selector) {
        JsonArray texts = (JsonArray) evaluate(
                "[...document.querySelectorAll(arguments[0])].filter(e => e.checkVisibility()).map(e => e.textContent)",
                selector);
        return texts.stream().map(String.class::cast).toList();
    }

    String text(String selector) {
        return String.join("\n", texts(selector));
    }

    /** A promise is awaited. */
    Object evaluate(String expression, Object... arguments) {
        return post("/execute/sync", JsonObject.of("script", "return " + expression, "args", List.of(arguments)));
    }

    String clipboard() {
        post("/permissions", JsonObject.of("descriptor", JsonObject.of("name", "clipboard-read"), "state", "granted"));
        return (String) evaluate("navigator.clipboard.readText()");
    }

    void emulate(int width, String colourScheme) {
        devTools(
                "Emulation.setDeviceMetricsOverride",
                JsonObject.of("width", width, "height", 800, "deviceScaleFactor", 1, "mobile", false));
        devTools(
                "Emulation.setEmulatedMedia",
                JsonObject.of("features", List.of(Map.of("name", "prefers-color-scheme", "value", colourScheme))));
    }

    /** The script errors and policy violations since the last call. Failed requests are not among them. */
    List<String> errors() {
        return ((JsonArray) post("/se/log", JsonObject.of("type", "browser")))
                .stream()
                        .map(JsonObject.class::cast)
                        .filter(line -> !line.getString("source", "").equals("network"))
                        .map(line -> line.getString("message"))
                        .toList();
    }

    @Override
    public void close() {
        try (driver) {
            call("DELETE", session, JsonObject.of());
        }
    }

    private void devTools(String command, JsonObject parameters) {
        post("/goog/cdp/execute", JsonObject.of("cmd", command, "params", parameters));
    }

    private String element(String selector) {
        JsonObject found = (JsonObject) post("/element", JsonObject.of("using", "css selector", "value", selector));
        return "/element/" + found.getString(ELEMENT_KEY);
    }

    private Object post(String path, JsonObject body) {
        return call("POST", session + path, body);
    }

    private Object call(String method, String url, JsonObject body) {
        HttpRequest request = HttpRequest.newBuilder(URI.create(url))
                .timeout(Duration.ofSeconds(90))
                .method(method, HttpRequest.BodyPublishers.ofString(body.encode()))
                .build();
        return new Answer(http.sendAsync(request, HttpResponse.BodyHandlers.ofByteArray())
                        .join())
                .expect(200)
                .json()
                .getValue("value");
    }

    private static JsonObject capabilities() {
        List<String> flags = new ArrayList<>(List.of(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--disable-dev-shm-usage",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--no-proxy-server",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"));
        if (System.getProperty("user.name").equals("root")) {
            flags.add("--no-sandbox"); // Chromium does not start as root without it.
        }
        JsonObject wanted = JsonObject.of(
                "goog:chromeOptions",
                        JsonObject.of("binary", BROWSER.orElseThrow().toString(), "args", flags),
                "goog:loggingPrefs", JsonObject.of("browser", "SEVERE"));
        return JsonObject.of("capabilities", JsonObject.of("alwaysMatch", wanted));
    }

    private static Optional<Path> onPath(String... names) {
        return Stream.of(names)
                .flatMap(name -> Stream.of(System.getenv("PATH").split(File.pathSeparator, -1))
                        .map(folder -> Path.of(folder, name)))
                .filter(Files::isExecutable)
                .findFirst();
    }
}
