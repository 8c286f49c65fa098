package dev.feedgate.source.keystone;

import com.rabbitmq.client.BuiltinExchangeType;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.Delivery;
import dev.feedgate.config.BrokerSettings;
import dev.feedgate.remote.RemoteFailure;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;

/** One connection to the gateway's own queue at the broker. The client blocks, so a thread of its own makes the calls. */
final class BrokerQueue {
    /** The broker sends no more until some are acknowledged, which bounds those that are held here. */
    private static final int PREFETCH = 1000;

    private static final int BATCH_SIZE = 250;
    private static final int MAX_BODY_BYTES = 32 << 10;
    private static final int CLOSE_MILLIS = 1000;

    /** @param body empty if it is far larger than any of Keystone's */
    @SuppressWarnings("ArrayRecordComponent")
    record Message(long tag, byte[] body) {}

    private final Vertx vertx;
    private final BrokerSettings broker;
    private final String name;
    private final ExecutorService thread = Executors.newSingleThreadExecutor(BrokerConnections.THREADS);
    private final BlockingQueue<Message> delivered = new LinkedBlockingQueue<>();
    private volatile @Nullable RemoteFailure failure;
    private volatile @Nullable Connection connection;
    private volatile @Nullable Channel channel;

    BrokerQueue(Vertx vertx, BrokerSettings broker, String name) {
        this.vertx = vertx;
        this.broker = broker;
        this.name = name;
    }

    /** Changes nothing. */
    Future<Boolean> exchangeExists() {
        return call(() -> BrokerConnections.hasExchange(connect(), broker.exchange()));
    }

    /** A restart of the broker removes Keystone's exchange, and with it the binding, so both are declared each time. */
    Future<Void> subscribe() {
        return call(() -> {
                    Connection opened = connect();
                    Channel own = opened.createChannel();
                    channel = own;
                    if (!BrokerConnections.hasExchange(opened, broker.exchange())) {
                        own.exchangeDeclare(broker.exchange(), BuiltinExchangeType.TOPIC, false);
                    }
                    own.queueDeclare(name, true, false, false, null);
                    own.queueBind(name, broker.exchange(), broker.topic() + ".info");
                    own.basicQos(PREFETCH);
                    own.addShutdownListener(cause -> failure = BrokerConnections.failure(broker, cause));
                    return own.basicConsume(
                            name,
                            false,
                            (consumer, delivery) -> receive(delivery),
                            cancelled -> failure = new RemoteFailure("the queue " + name + " was deleted"));
                })
                .mapEmpty();
    }

    /** Some of the messages that have arrived. Throws once the subscription has ended. */
    List<Message> take() {
        RemoteFailure ended = failure;
        if (ended != null) {
            throw ended;
        }
        List<Message> messages = new ArrayList<>();
        delivered.drainTo(messages, BATCH_SIZE);
        return messages;
    }

    /** If this is lost, the message comes again. */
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

    /** What is not acknowledged goes back to the queue. */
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

    private void receive(Delivery delivery) {
        byte[] body = delivery.getBody();
        delivered.add(new Message(
                delivery.getEnvelope().getDeliveryTag(), body.length > MAX_BODY_BYTES ? new byte[0] : body));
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
