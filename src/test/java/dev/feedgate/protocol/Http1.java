package dev.feedgate.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.RawConnection;
import java.io.IOException;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** HTTP/1 by hand, for the requests that a client library would not send. */
final class Http1 implements AutoCloseable {
    /** @param headers by their names in lower case */
    record Reply(int status, Map<String, String> headers, String body) {}

    private final RawConnection connection;

    Http1(Client pod) throws IOException {
        connection = new RawConnection(pod.port());
    }

    /** Reads a target as a service reader, byte for byte as it is given. */
    static Reply get(Client pod, String target, String... headerLines) throws IOException {
        try (Http1 connection = new Http1(pod)) {
            return connection
                    .send("GET " + target + " HTTP/1.1\r\nX-Auth-Token: " + PodBuilder.SERVICE + "\r\n")
                    .lines(headerLines)
                    .reply();
        }
    }

    /** Sends the head of a publish. */
    Http1 post(String token, String contentType, String... headerLines) throws IOException {
        return send("POST %s HTTP/1.1\r\nHost: feeds.test\r\nX-Auth-Token: %s\r\nContent-Type: %s\r\n"
                        .formatted(Client.FEED, token, contentType))
                .lines(headerLines);
    }

    Http1 chunk(String text) throws IOException {
        return send(Integer.toHexString(text.getBytes(UTF_8).length) + "\r\n" + text + "\r\n");
    }

    Http1 send(String text) throws IOException {
        connection.send(text);
        return this;
    }

    Reply reply() throws IOException {
        int status = Integer.parseInt(line().split(" ", 3)[1]);
        Map<String, String> headers = new HashMap<>();
        for (String line = line().strip(); !line.isEmpty(); line = line().strip()) {
            String[] header = line.split(": ", 2);
            headers.put(header[0].toLowerCase(Locale.ROOT), header[1]);
        }
        int length = Integer.parseInt(headers.getOrDefault("content-length", "0"));
        // Every body ends with a line end.
        StringBuilder body = new StringBuilder();
        while (body.length() < length) {
            body.append(line());
        }
        return new Reply(status, headers, body.toString());
    }

    @Override
    public void close() throws IOException {
        connection.close();
    }

    private Http1 lines(String... headerLines) throws IOException {
        return send(Stream.of(headerLines).map(line -> line + "\r\n").collect(Collectors.joining("", "", "\r\n")));
    }

    private String line() throws IOException {
        String line = connection.readThrough("\n");
        if (line.isEmpty()) {
            throw new IOException("the pod closed the connection");
        }
        return line;
    }
}
