package dev.feedgate.openapi;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.support.Answer;
import java.io.BufferedReader;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.UncheckedIOException;
import java.net.Socket;
import java.net.http.HttpResponse;
import java.nio.CharBuffer;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.zip.GZIPInputStream;

/** An answer as plain values, however it was fetched. Header names are in lower case, and the body is not compressed. */
record Reply(int status, Map<String, String> headers, String body) {
    static Reply of(Answer answer) {
        try (InputStream sent = new ByteArrayInputStream(answer.response().body());
                InputStream body =
                        "gzip".equals(answer.header("Content-Encoding")) ? new GZIPInputStream(sent) : sent) {
            return of(answer.response(), new String(body.readAllBytes(), UTF_8));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static Reply of(HttpResponse<?> response, String body) {
        Map<String, String> headers = new HashMap<>();
        response.headers()
                .map()
                .forEach((name, values) -> headers.put(name.toLowerCase(Locale.ROOT), String.join(", ", values)));
        return new Reply(response.statusCode(), headers, body);
    }

    /** Sends what no HTTP client would, and reads one answer in ASCII. */
    static Reply toRaw(Socket socket, String request) throws IOException {
        socket.setSoTimeout(30_000);
        socket.getOutputStream().write(request.getBytes(ISO_8859_1));
        BufferedReader answer = new BufferedReader(new InputStreamReader(socket.getInputStream(), ISO_8859_1));
        int status = Integer.parseInt(answer.readLine().split(" ", 3)[1]);
        Map<String, String> headers = new HashMap<>();
        for (String line = answer.readLine(); !line.isEmpty(); line = answer.readLine()) {
            String[] header = line.split(": ", 2);
            headers.put(header[0].toLowerCase(Locale.ROOT), header[1]);
        }
        CharBuffer body = CharBuffer.allocate(Integer.parseInt(headers.get("content-length")));
        while (body.hasRemaining()) {
            assertThat(answer.read(body)).as("the rest of the body").isPositive();
        }
        return new Reply(status, headers, body.flip().toString());
    }

    String type() {
        return headers.getOrDefault("content-type", "").split(";", 2)[0];
    }

    /** A null value removes the header. */
    Reply withHeader(String name, String value) {
        Map<String, String> changed = new HashMap<>(headers);
        changed.compute(name, (same, old) -> value);
        return new Reply(status, changed, body);
    }

    Reply replacing(String text, String replacement) {
        assertThat(body).contains(text);
        return new Reply(status, headers, body.replace(text, replacement));
    }
}
