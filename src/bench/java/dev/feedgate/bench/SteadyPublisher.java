package dev.feedgate.bench;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongConsumer;
import java.util.function.LongFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Publishes at a steady rate beside a load that fills the machine, and catches up when it is late. It uses bare sockets:
 * at 100 events a second a {@link Publisher} takes a sixteenth of two cores from what is measured.
 */
final class SteadyPublisher implements AutoCloseable {
    /** The name of {@link #shareOnTime} among a reading's details. */
    static final String ON_TIME = "% of the events stored on time";

    /** They take turns, so that one slow answer does not hold up the next event. */
    private static final int CONNECTIONS = 4;

    private static final Pattern CREATED = Pattern.compile("(?is)HTTP/1.1 201 .*?content-length: (\\d+).*?\r\n\r\n");

    private final Rig rig;
    private final int perSecond;
    private final LongFunction<String> bodyOf;
    private final long began = System.nanoTime();
    private final List<CompletableFuture<Void>> sending;
    private final AtomicLong stored = new AtomicLong();
    private volatile boolean closed;

    /** @param onStored is given the number of each entry that has got its 201 */
    SteadyPublisher(Rig rig, GatewayPod pod, LongFunction<String> bodyOf, LongConsumer onStored) {
        this.rig = rig;
        this.perSecond = rig.options.events;
        this.bodyOf = bodyOf;
        long first = rig.reserveNumbers(1);
        sending = IntStream.range(0, CONNECTIONS)
                .mapToObj(turn -> CompletableFuture.runAsync(
                        () -> send(pod, first, turn, onStored), task -> new Thread(task).start()))
                .toList();
    }

    /** Of the events that were due so far, in percent. */
    double shareOnTime() {
        return perSecond == 0 ? 100 : Math.min(100, 100 * stored.get() * 1e9 / (System.nanoTime() - began) / perSecond);
    }

    @Override
    public void close() {
        closed = true;
        sending.forEach(CompletableFuture::join);
    }

    private void send(GatewayPod pod, long first, int turn, LongConsumer onStored) {
        String head = "POST " + Client.FEED + " HTTP/1.1\r\nHost: localhost\r\nX-Auth-Token: " + PodBuilder.PUBLISHER
                + "\r\nContent-Type: " + rig.options.mediaType() + "\r\nContent-Length: ";
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), pod.port())) {
            socket.setSoTimeout(30_000);
            for (long sent = turn; !closed && perSecond > 0; sent += CONNECTIONS) {
                LockSupport.parkNanos(began + sent * 1_000_000_000L / perSecond - System.nanoTime());
                String body = bodyOf.apply(first + sent);
                socket.getOutputStream().write((head + body.length() + "\r\n\r\n" + body).getBytes(UTF_8));
                awaitCreated(socket);
                onStored.accept(first + sent);
                stored.incrementAndGet();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** On loopback an answer's head comes in one piece. */
    private static void awaitCreated(Socket socket) throws IOException {
        byte[] bytes = new byte[4096];
        String answer = new String(bytes, 0, Math.max(0, socket.getInputStream().read(bytes)), ISO_8859_1);
        Matcher head = CREATED.matcher(answer);
        Check.that(head.lookingAt(), "a publish got: %s", answer);
        socket.getInputStream().skipNBytes(head.end() + Long.parseLong(head.group(1)) - answer.length());
    }
}
