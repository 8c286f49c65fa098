package dev.feedgate.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;

/** A client that writes what it likes and reads when it likes. */
public final class RawConnection implements AutoCloseable {
    private final Socket socket = new Socket();

    public RawConnection(int port) throws IOException {
        socket.setReceiveBufferSize(4096);
        socket.setSoTimeout(30_000);
        socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
    }

    public RawConnection send(String text) throws IOException {
        socket.getOutputStream().write(text.getBytes(UTF_8));
        return this;
    }

    /** Sends a GET as a service reader. */
    public RawConnection get(String target, String accept) throws IOException {
        return send("GET %s HTTP/1.1\r\nHost: localhost\r\nX-Auth-Token: %s\r\nAccept: %s\r\n\r\n"
                .formatted(target, PodBuilder.SERVICE, accept));
    }

    /** Reads up to and including this text, or to the end of the connection. */
    public String readThrough(String end) throws IOException {
        StringBuilder text = new StringBuilder();
        InputStream in = socket.getInputStream();
        while (text.indexOf(end, Math.max(0, text.length() - end.length())) < 0) {
            int next = in.read();
            if (next < 0) {
                break;
            }
            text.append((char) next);
        }
        return text.toString();
    }

    public String readHead() throws IOException {
        return readThrough("\r\n\r\n");
    }

    /** Reads until the gateway closes the connection. */
    public String readToEnd() throws IOException {
        return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }

    @Override
    public void close() throws IOException {
        socket.close();
    }
}
