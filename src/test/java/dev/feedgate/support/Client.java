package dev.feedgate.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/**
 * Talks HTTP/1.1 to one pod on loopback. Of a link, only the path and query are used, so any pod can answer it.
 * Headers are given as name, value, name, value.
 */
public class Client {
    public static final String FEED = "/identity/events";
    public static final String XML = "application/atom+xml";
    public static final String JSON = "application/vnd.rackspace.atom+json";

    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private final int port;
    private final int adminPort;

    public Client(int port, int adminPort) {
        this.port = port;
        this.adminPort = adminPort;
    }

    public int port() {
        return port;
    }

    public int adminPort() {
        return adminPort;
    }

    public String url(String target) {
        return "http://127.0.0.1:" + port + target.replaceFirst("^https?://[^/]+", "");
    }

    /** Sends just these headers. */
    public CompletableFuture<Answer> sendAsync(String method, String target, byte[] body, String... headers) {
        return exchange(url(target), method, body, headers);
    }

    public Answer send(String method, String target, byte[] body, String... headers) {
        return sendAsync(method, target, body, headers).join();
    }

    /** Reads JSON as a service reader, unless the headers say otherwise. */
    public CompletableFuture<Answer> getAsync(String target, String... headers) {
        return sendAsync("GET", target, null, with(headers, "X-Auth-Token", PodBuilder.SERVICE, "Accept", JSON));
    }

    public Answer get(String target, String... headers) {
        return getAsync(target, headers).join();
    }

    /** Posts as the publisher, unless the headers say otherwise. */
    public CompletableFuture<Answer> postAsync(String contentType, byte[] body, String... headers) {
        return sendAsync(
                "POST", FEED, body, with(headers, "X-Auth-Token", PodBuilder.PUBLISHER, "Content-Type", contentType));
    }

    public CompletableFuture<Answer> postAsync(TestEvent event) {
        return postAsync(JSON, event.json().getBytes(UTF_8));
    }

    public Answer post(String contentType, String body, String... headers) {
        return postAsync(contentType, body.getBytes(UTF_8), headers).join();
    }

    public Answer post(TestEvent event) {
        return postAsync(event).join();
    }

    /** Posts a form with one field. */
    public Answer postForm(String target, String field, String value, String... headers) {
        byte[] form = (field + "=" + URLEncoder.encode(value, UTF_8)).getBytes(UTF_8);
        return send("POST", target, form, with(headers, "Content-Type", "application/x-www-form-urlencoded"));
    }

    /** Asks a check as the static token {@link PodBuilder#INTROSPECTOR}. */
    public Answer introspect(String check, String token) {
        return postForm(
                "/identity/introspect/" + check, "token", token, "Authorization", "Bearer " + PodBuilder.INTROSPECTOR);
    }

    public Answer explain(String check, String token) {
        return postForm("/identity/explain/" + check, "token", token, "X-Auth-Token", PodBuilder.SERVICE);
    }

    public Answer logOut(String source, String logoutToken) {
        return postForm("/identity/logout/" + source, "logout_token", logoutToken);
    }

    /** Publishes one after another, and returns the ids. */
    public List<String> publish(TestEvent... events) {
        return Stream.of(events)
                .map(event -> post(event).expect(201).entry().getString("id"))
                .toList();
    }

    /** Publishes as one batch, and returns the ids. */
    public List<String> publishBatch(List<TestEvent> events) {
        post(JSON, TestEvent.jsonBatch(events)).expect(200);
        return events.stream().map(TestEvent::id).toList();
    }

    /** Every id of the feed at a path, oldest first. */
    public List<String> history(String feed) {
        List<String> ids = new ArrayList<>();
        for (String url = feed + "?limit=1000"; url != null; ) {
            Answer page = get(url);
            ids.addAll(page.ids());
            url = page.links().get("next");
        }
        Collections.reverse(ids);
        return ids;
    }

    /** Opens a stream as a service reader, unless the headers say otherwise. */
    public StreamReader stream(String target, String... headers) {
        HttpRequest request = request(
                url(target),
                "GET",
                null,
                with(headers, "X-Auth-Token", PodBuilder.SERVICE, "Accept", "text/event-stream"));
        return new StreamReader(HTTP.sendAsync(request, HttpResponse.BodyHandlers.ofInputStream())
                .join());
    }

    public Answer admin(String path) {
        return exchange("http://127.0.0.1:" + adminPort + path, "GET", null).join();
    }

    public void awaitReady() {
        await().atMost(Duration.ofSeconds(60)).until(() -> admin("/readyz").status() == 200);
    }

    /** The sum of a metric's series whose labels include all of these, each written as {@code name="value"}. */
    public double metric(String name, String... labels) {
        return admin("/metrics")
                .text()
                .lines()
                .filter(line -> (line.startsWith(name + " ") || line.startsWith(name + "{"))
                        && Stream.of(labels).allMatch(line::contains))
                .mapToDouble(line -> Double.parseDouble(line.substring(line.lastIndexOf(' '))))
                .sum();
    }

    private static CompletableFuture<Answer> exchange(String url, String method, byte[] body, String... headers) {
        return HTTP.sendAsync(request(url, method, body, headers), HttpResponse.BodyHandlers.ofByteArray())
                .thenApply(Answer::new);
    }

    private static HttpRequest request(String url, String method, byte[] body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(URI.create(url))
                .timeout(Duration.ofSeconds(70))
                .method(
                        method,
                        body == null
                                ? HttpRequest.BodyPublishers.noBody()
                                : HttpRequest.BodyPublishers.ofByteArray(body));
        for (int i = 0; i < headers.length; i += 2) {
            request.setHeader(headers[i], headers[i + 1]);
        }
        return request.build();
    }

    private static String[] with(String[] headers, String... defaults) {
        return Stream.concat(Stream.of(defaults), Stream.of(headers)).toArray(String[]::new);
    }
}
