package dev.feedgate.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.awaitility.Awaitility.await;

import dev.feedgate.format.Format;
import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.StandardSocketOptions;
import java.nio.ByteBuffer;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.LongConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Streams or long polls of the whole feed, each on a connection of its own. They use bare sockets, because an HTTP client
 * would need more processor time than the server that is being measured.
 */
final class FeedFollowers implements AutoCloseable {
    enum Kind {
        STREAMS,
        LONG_POLLS;

        @Override
        public String toString() {
            return this == STREAMS ? "streams" : "long polls";
        }
    }

    private static final Pattern CONTENT_LENGTH = Pattern.compile("(?i)\r\ncontent-length: (\\d+)");
    private static final int LONGEST_HEAD = 1024;

    final Latencies delays = new Latencies();

    private final Kind kind;
    private final InetSocketAddress server;
    private final Publisher publisher;
    private final String mediaType;
    private final IdScanner scanner;
    private final List<Selector> selectors = new ArrayList<>();
    private final List<Thread> threads = new ArrayList<>();
    private final List<Follower> followers = new ArrayList<>();
    private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();
    private volatile boolean closed;

    FeedFollowers(Options options, Kind kind, Client server, Publisher publisher) throws IOException {
        this.kind = kind;
        this.server = new InetSocketAddress(InetAddress.getLoopbackAddress(), server.port());
        this.publisher = publisher;
        this.mediaType = kind == Kind.STREAMS ? "text/event-stream" : options.mediaType();
        this.scanner = new IdScanner(kind == Kind.STREAMS ? Format.JSON : options.format);
        for (int i = 0; i < Rig.LOAD_THREADS; i++) {
            Selector selector = Selector.open();
            Thread thread = new Thread(() -> receive(selector), "followers-" + i);
            selectors.add(selector);
            threads.add(thread);
            thread.start();
        }
    }

    /** @param marker the feed's newest entry, where a long poll starts; a stream starts at the end without it */
    void connect(int count, String marker) throws IOException {
        // Recording every delivery to a large crowd would cost more than reading it. An odd step samples each thread.
        int timedEvery = 1 + 2 * (count / 1000);
        for (int i = 0; i < count; i++) {
            Follower follower = new Follower(SocketChannel.open(server), i % timedEvery == 0);
            followers.add(follower);
            follower.request(marker);
            follower.socket
                    .configureBlocking(false)
                    .register(selectors.get(i % selectors.size()), SelectionKey.OP_READ, follower);
        }
        selectors.forEach(Selector::wakeup);
        if (kind == Kind.STREAMS) {
            await("every stream is open").atMost(Duration.ofSeconds(60)).until(() -> {
                requireNoFailure();
                return followers.stream().allMatch(follower -> follower.answered);
            });
        }
    }

    /** The count and the sum of the entries' numbers are enough to show an entry that is missing or repeated. */
    void requireDelivered(LongSummaryStatistics published) {
        await("every reader has every entry, once")
                .atMost(Duration.ofSeconds(60))
                .until(() -> {
                    requireNoFailure();
                    return followers.stream()
                            .allMatch(follower ->
                                    follower.count == published.getCount() && follower.sum == published.getSum());
                });
    }

    @Override
    public void close() throws IOException {
        closed = true;
        selectors.forEach(Selector::wakeup);
        await().until(() -> threads.stream().noneMatch(Thread::isAlive));
        for (Selector selector : selectors) {
            selector.close();
        }
        for (Follower follower : followers) {
            // A reset leaves no port in TIME_WAIT, of which the next turns would soon run out.
            follower.socket.setOption(StandardSocketOptions.SO_LINGER, 0).close();
        }
    }

    private void requireNoFailure() {
        Check.that(failure.get() == null, "a reader failed: %s", String.valueOf(failure.get()));
    }

    private void receive(Selector selector) {
        ByteBuffer buffer = ByteBuffer.allocateDirect(512 << 10);
        try {
            while (!closed) {
                selector.select(ready -> ((Follower) ready.attachment()).read(buffer));
            }
        } catch (IOException | RuntimeException e) {
            failure.compareAndSet(null, e);
        }
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // Only the thread of the follower's selector writes.
    private final class Follower implements LongConsumer {
        final SocketChannel socket;
        volatile boolean answered;
        volatile long count;
        volatile long sum;

        /** The end of the last read, which may hold the start of an id. */
        private final byte[] carried = new byte[IdScanner.LONGEST_MATCH];

        private final boolean timed;
        private int carriedBytes;
        private long bodyLeft;
        private long newest;
        private long readAt;
        private String marker = "";

        Follower(SocketChannel socket, boolean timed) {
            this.timed = timed;
            this.socket = socket;
        }

        void request(String after) throws IOException {
            marker = after;
            newest = -1;
            carriedBytes = 0;
            ByteBuffer request = ByteBuffer.wrap(("GET " + Client.FEED
                            + (kind == Kind.STREAMS ? "" : "?wait=60&limit=100&marker=" + after)
                            + " HTTP/1.1\r\nHost: localhost\r\nX-Auth-Token: " + PodBuilder.SERVICE
                            + "\r\nAccept: " + mediaType + "\r\n\r\n")
                    .getBytes(US_ASCII));
            socket.write(request);
            Check.that(!request.hasRemaining(), "a request did not fit in the socket");
        }

        void read(ByteBuffer buffer) {
            try {
                int received = socket.read(buffer.clear().put(carried, 0, carriedBytes));
                Check.that(received >= 0, "the server closed a reader's connection");
                if (received > 0) {
                    readAt = System.nanoTime();
                    take(buffer, received);
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        private void take(ByteBuffer buffer, int received) throws IOException {
            int start = bodyLeft == 0 ? readHead(buffer) : 0;
            bodyLeft -= received - start;
            int unfinished = scanner.scan(buffer, start, buffer.position(), this);
            carriedBytes = buffer.position() - unfinished;
            buffer.get(unfinished, carried, 0, carriedBytes);
            if (bodyLeft == 0) {
                request(newest < 0 ? marker : Entries.id(newest));
            }
        }

        /** Returns the length of the answer's head, which on loopback arrives in one piece. */
        private int readHead(ByteBuffer buffer) {
            byte[] bytes = new byte[Math.min(buffer.position(), LONGEST_HEAD)];
            buffer.get(0, bytes);
            String text = new String(bytes, US_ASCII);
            int end = text.indexOf("\r\n\r\n");
            // A poll that is shed simply asks again, and its wait shows in the delay of its entries.
            boolean shed = kind == Kind.LONG_POLLS && text.startsWith("HTTP/1.1 503");
            Check.that(end > 0 && (shed || text.startsWith("HTTP/1.1 200")), "a reader was answered with: %s", text);
            Matcher length = CONTENT_LENGTH.matcher(text).region(0, end);
            bodyLeft = length.find() ? Long.parseLong(length.group(1)) : Long.MAX_VALUE;
            answered = true;
            return end + 4;
        }

        @Override
        public void accept(long number) {
            if (timed) {
                delays.record(readAt - publisher.sentAt(number));
            }
            // A page shows its newest entry first.
            newest = newest < 0 ? number : newest;
            sum += number;
            count++;
        }
    }
}
