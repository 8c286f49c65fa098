package dev.feedgate.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Document;
import org.xml.sax.SAXException;

/** An HTTP answer. Entries and links are read from JSON. */
public record Answer(HttpResponse<byte[]> response) {
    public int status() {
        return response.statusCode();
    }

    /** Null if absent. */
    public String header(String name) {
        return response.headers().firstValue(name).orElse(null);
    }

    public String text() {
        return new String(response.body(), UTF_8);
    }

    public JsonObject json() {
        return new JsonObject(text());
    }

    public Answer expect(int status) {
        assertThat(status())
                .as(() -> text().substring(0, Math.min(text().length(), 500)))
                .isEqualTo(status);
        return this;
    }

    public JsonObject entry() {
        return json().getJsonObject("entry");
    }

    /** A page's entries, newest first. */
    public List<JsonObject> entries() {
        return objects(expect(200).json().getJsonObject("feed").getJsonArray("entry", new JsonArray()));
    }

    public List<String> ids() {
        return entries().stream().map(entry -> entry.getString("id")).toList();
    }

    public Map<String, String> links() {
        return objects(expect(200).json().getJsonObject("feed").getJsonArray("link")).stream()
                .collect(Collectors.toMap(link -> link.getString("rel"), link -> link.getString("href")));
    }

    /** The message of an error in either format, after checking the status and the body's shape. */
    public String error(int status) {
        expect(status);
        if (header("Content-Type").contains("json")) {
            JsonObject error = json().getJsonObject("error");
            assertThat(error.getString("code")).isEqualTo(String.valueOf(status));
            return error.getString("message");
        }
        Document error = xml();
        assertThat(error.getElementsByTagNameNS("http://abdera.apache.org", "code")
                        .item(0)
                        .getTextContent())
                .isEqualTo(String.valueOf(status));
        return error.getElementsByTagNameNS("http://abdera.apache.org", "message")
                .item(0)
                .getTextContent();
    }

    public Document xml() {
        try {
            return DocumentBuilderFactory.newDefaultNSInstance()
                    .newDocumentBuilder()
                    .parse(new ByteArrayInputStream(response.body()));
        } catch (IOException | SAXException | ParserConfigurationException e) {
            throw new AssertionError("not well-formed: " + text(), e);
        }
    }

    private static List<JsonObject> objects(JsonArray array) {
        return IntStream.range(0, array.size()).mapToObj(array::getJsonObject).toList();
    }
}
