package dev.feedgate.source.keystone;

import com.rabbitmq.client.BuiltinExchangeType;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.Delivery;
import dev.feedgate.config.BrokerSettings;
import dev.feedgate.remote.RemoteFailure;
import dev.feedgate.source.SourceEvent;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One connection to the gateway's own queue at the broker. The client blocks, so a thread of its own makes the calls. */
final class BrokerQueue {
    /**
     * The broker sends no more than this many messages that are not acknowledged, which bounds the events held here. The
     * number is large because the messages that wait for a look-up count too, and must not hold up the others.
     */
    private static final int PREFETCH = 20_000;

    /** How long a subscription waits for the messages that the queue already holds. */
    private static final long BACKLOG_MILLIS = 2000;

    private static final int BATCH_SIZE = 250;
    private static final int MAX_BODY_BYTES = 32 << 10;
    private static final int CLOSE_MILLIS = 1000;

    /** @param body empty if the message is far larger than any that Keystone sends */
    @SuppressWarnings("ArrayRecordComponent")
    record Message(long tag, byte[] body) {}

    private final Vertx vertx;
    private final BrokerSettings broker;
    private final String name;
    private final ExecutorService thread = Executors.newSingleThreadExecutor(BrokerConnections.THREADS);
    private final BlockingQueue<SourceEvent> delivered = new LinkedBlockingQueue<>();
    private volatile @Nullable RemoteFailure failure;
    private volatile @Nullable Connection connection;
    private volatile @Nullable Channel channel;

    BrokerQueue(Vertx vertx, BrokerSettings broker, String name) {
        this.vertx = vertx;
        this.broker = broker;
        this.name = name;
    }

    /** Connects and looks for Keystone's exchange, without changing anything at the broker. */
    Future<Boolean> exchangeExists() {
        return call(() -> BrokerConnections.hasExchange(connect(), broker.exchange()));
    }

    /**
     * Starts taking messages. A restart of the broker removes Keystone's exchange and the binding to it, so both are
     * declared each time.
     *
     * @param parser reads each message as it arrives, on the client's thread, so that no bodies pile up in memory
     */
    Future<Void> subscribe(Function<Message, SourceEvent> parser) {
        return call(() -> {
                    Connection opened = connect();
                    Channel own = opened.createChannel();
                    channel = own;
                    if (!BrokerConnections.hasExchange(opened, broker.exchange())) {
                        own.exchangeDeclare(broker.exchange(), BuiltinExchangeType.TOPIC, false);
                    }
                    int queued =
                            own.queueDeclare(name, true, false, false, null).getMessageCount();
                    CountDownLatch backlog = new CountDownLatch(Math.min(queued, PREFETCH));
                    own.queueBind(name, broker.exchange(), broker.topic() + ".info");
                    own.basicQos(PREFETCH);
                    own.addShutdownListener(cause -> failure = BrokerConnections.failure(broker, cause));
                    own.basicConsume(
                            name,
                            false,
                            (consumer, delivery) -> {
                                delivered.add(parser.apply(message(delivery)));
                                backlog.countDown();
                            },
                            cancelled -> failure = new RemoteFailure("the queue " + name + " was deleted"));
                    // Until its backlog has arrived, the queue would look as if it had been read to its end.
                    return backlog.await(BACKLOG_MILLIS, TimeUnit.MILLISECONDS);
                })
                .mapEmpty();
    }

    /** The events of some of the messages that have arrived. Throws once the subscription has ended. */
    List<SourceEvent> take() {
        RemoteFailure ended = failure;
        if (ended != null) {
            throw ended;
        }
        List<SourceEvent> events = new ArrayList<>();
        delivered.drainTo(events, BATCH_SIZE);
        return events;
    }

    /** If the acknowledgement is lost, the broker delivers the message again. */
    void acknowledge(long tag) {
        Channel own = channel;
        if (own != null && !thread.isShutdown()) {
            thread.execute(() -> {
                try {
                    own.basicAck(tag, false);
                } catch (IOException | RuntimeException cause) {
                    failure = BrokerConnections.failure(broker, cause);
                }
            });
        }
    }

    /** Messages that are not acknowledged go back to the queue. */
    void close() {
        thread.execute(() -> {
            Connection opened = connection;
            if (opened != null) {
                opened.abort(CLOSE_MILLIS);
            }
        });
        thread.shutdown();
    }

    private Connection connect() throws Exception {
        Connection opened = BrokerConnections.open(broker, name);
        connection = opened;
        return opened;
    }

    private static Message message(Delivery delivery) {
        byte[] body = delivery.getBody();
        return new Message(delivery.getEnvelope().getDeliveryTag(), body.length > MAX_BODY_BYTES ? new byte[0] : body);
    }

    private <T> Future<T> call(Callable<T> work) {
        CompletableFuture<T> result = new CompletableFuture<>();
        thread.execute(() -> {
            try {
                result.complete(work.call());
            } catch (Exception cause) {
                result.completeExceptionally(BrokerConnections.failure(broker, cause));
            }
        });
        return Future.fromCompletionStage(result, vertx.getOrCreateContext());
    }
}
