package dev.feedgate.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;

/** Stands between a pod and its database on loopback, and breaks the path in the ways that networks do. */
public final class TcpProxy implements AutoCloseable {
    private final ServerSocket listener;
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private final Set<Socket> deaf = ConcurrentHashMap.newKeySet();
    private volatile int targetPort;
    private volatile boolean refusing;
    private volatile boolean silent;
    private volatile String fatalRequest;
    private volatile Duration delay = Duration.ZERO;

    public TcpProxy(int targetPort) {
        this.targetPort = targetPort;
        try {
            listener = new ServerSocket(0, 100, InetAddress.getLoopbackAddress());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        background(this::accept);
    }

    public int port() {
        return listener.getLocalPort();
    }

    public int openConnections() {
        return sockets.size();
    }

    /** Drops the open connections. New ones work. */
    public void dropConnections() {
        sockets.forEach(this::close);
    }

    /** Drops the open connections, and each new one, until {@link #restore}. */
    public void cut() {
        refusing = true;
        dropConnections();
    }

    /** Loses every byte from now on. The connections that this touches stay open and dead for good. */
    public void silence() {
        silent = true;
    }

    public void restore() {
        refusing = false;
        silent = false;
    }

    /** Holds back each of the server's answers for this long. */
    public void delayAnswers(Duration time) {
        delay = time;
    }

    /** Sends new connections to another server. */
    public void redirect(int port) {
        targetPort = port;
    }

    /** Passes on the next request that holds this ASCII text, and drops its connection when the answer comes. */
    public void loseAnswerTo(String text) {
        fatalRequest = text;
    }

    @Override
    public void close() throws IOException {
        listener.close();
        cut();
    }

    private void accept() {
        while (!listener.isClosed()) {
            try {
                Socket client = listener.accept();
                sockets.add(client);
                background(() -> connect(client));
            } catch (IOException closed) {
                return;
            }
        }
    }

    private void connect(Socket client) {
        try (Socket server = refusing ? null : new Socket(InetAddress.getLoopbackAddress(), targetPort)) {
            if (server != null) {
                AtomicBoolean doomed = new AtomicBoolean();
                background(() -> pump(server, client, bytes -> {
                    LockSupport.parkNanos(delay.toNanos());
                    return !doomed.get();
                }));
                pump(client, server, bytes -> {
                    String text = fatalRequest;
                    if (text != null && bytes.contains(text)) {
                        fatalRequest = null;
                        doomed.set(true);
                    }
                    return true;
                });
            }
        } catch (IOException serverIsDown) {
            // The client sees its connection close.
        }
        close(client);
    }

    private void pump(Socket from, Socket to, Predicate<String> passes) {
        byte[] buffer = new byte[16 << 10];
        try {
            to.setTcpNoDelay(true);
            for (int count = from.getInputStream().read(buffer);
                    count >= 0;
                    count = from.getInputStream().read(buffer)) {
                if (!passes.test(new String(buffer, 0, count, StandardCharsets.ISO_8859_1))) {
                    break;
                }
                if (silent) {
                    deaf.add(to);
                }
                if (!deaf.contains(to)) {
                    to.getOutputStream().write(buffer, 0, count);
                }
            }
        } catch (IOException broken) {
            // Ends like a close.
        }
        close(from);
        close(to);
    }

    private void close(Socket socket) {
        sockets.remove(socket);
        deaf.remove(socket);
        try {
            socket.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void background(Runnable task) {
        Thread thread = new Thread(task, "tcp-proxy");
        thread.setDaemon(true);
        thread.start();
    }
}
