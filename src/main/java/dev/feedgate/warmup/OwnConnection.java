package dev.feedgate.warmup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.feedgate.feed.Text;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.net.SocketAddress;
import java.util.Set;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;

/**
 * A blocking HTTP/1.1 connection from the pod to its own port. It is a bare socket, because a full HTTP client would
 * compete with the server for the cores and the JIT compiler.
 */
final class OwnConnection implements AutoCloseable {
    private static final int TIMEOUT_MILLIS = 2000;

    /** @param newest the marker in the page's {@code previous} link, or empty if there is no such link */
    record Answer(int status, String etag, String newest) {}

    private final Set<SocketAddress> own;
    private final SocketAddress local;
    private final Socket socket;
    private final InputStream in;

    /**
     * @param own the addresses by which the pod recognises warm-up connections. This socket's address is in the set
     *     only while the socket is bound to it, so no other client can be mistaken for the warm-up.
     */
    OwnConnection(InetSocketAddress server, @Nullable SSLSocketFactory tls, Set<SocketAddress> own) throws IOException {
        this.own = own;
        Socket plain = new Socket(Proxy.NO_PROXY);
        plain.bind(new InetSocketAddress(server.getAddress(), 0));
        local = plain.getLocalSocketAddress();
        own.add(local);
        try {
            plain.setTcpNoDelay(true);
            plain.setSoTimeout(TIMEOUT_MILLIS);
            plain.connect(server, TIMEOUT_MILLIS);
            socket = tls == null ? plain : tls.createSocket(plain, server.getHostString(), server.getPort(), true);
            in = new BufferedInputStream(socket.getInputStream(), 64 << 10);
        } catch (IOException e) {
            own.remove(local);
            plain.close();
            throw e;
        }
    }

    void send(String request) throws IOException {
        socket.getOutputStream().write(request.getBytes(ISO_8859_1));
    }

    Answer receive() throws IOException {
        int status = Integer.parseInt(line(), 9, 12, 10);
        int length = 0;
        String etag = "";
        String newest = "";
        for (String header = line(); !header.isEmpty(); header = line()) {
            String value = header.substring(header.indexOf(' ') + 1);
            if (Text.startsWithIgnoreCase(header, "Content-Length:")) {
                length = Integer.parseInt(value);
            } else if (Text.startsWithIgnoreCase(header, "ETag:")) {
                etag = value;
            } else if (Text.startsWithIgnoreCase(header, "Link:") && value.endsWith("\"previous\"")) {
                int start = value.lastIndexOf("marker=") + "marker=".length();
                newest = value.substring(start, value.indexOf('&', start));
            }
        }
        in.skipNBytes(length);
        return new Answer(status, etag, newest);
    }

    private String line() throws IOException {
        StringBuilder line = new StringBuilder();
        for (int c = in.read(); c != '\n'; c = in.read()) {
            if (c < 0) {
                throw new EOFException("the connection was closed");
            }
            line.append((char) c);
        }
        return line.substring(0, line.length() - 1);
    }

    @Override
    public void close() throws IOException {
        own.remove(local);
        socket.close();
    }
}
