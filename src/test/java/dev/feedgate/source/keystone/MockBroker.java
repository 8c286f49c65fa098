package dev.feedgate.source.keystone;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.impl.AMQImpl;
import com.rabbitmq.client.impl.Frame;
import com.rabbitmq.client.impl.LongStringHelper;
import com.rabbitmq.client.impl.Method;
import java.io.BufferedOutputStream;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** As much of RabbitMQ as one consumer of one queue meets, on loopback. Keystone's exchange does not survive a restart. */
public final class MockBroker implements AutoCloseable {
    private final ServerSocket listener;
    private final List<Session> sessions = new ArrayList<>();
    private final Deque<String> queue = new ArrayDeque<>();
    private boolean running = true;
    private boolean exchangeExists;
    private boolean durable;
    private boolean bound;

    public MockBroker() {
        try {
            listener = new ServerSocket(0, 10, InetAddress.getLoopbackAddress());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        background(this::accept);
    }

    String url() {
        return "amqp://gate:p%2Fss@127.0.0.1:" + listener.getLocalPort() + "/";
    }

    /** A message that no binding routes is lost. */
    synchronized void publish(String body) {
        exchangeExists = true;
        if (bound) {
            queue.add(body);
            sessions.forEach(Session::deliver);
        }
    }

    synchronized boolean isBound() {
        return bound;
    }

    /** Waiting, or delivered and not acknowledged. */
    synchronized int messages() {
        return queue.size()
                + sessions.stream().mapToInt(each -> each.unacknowledged.size()).sum();
    }

    public synchronized void stop() {
        running = false;
        List.copyOf(sessions).forEach(Session::end);
        exchangeExists = false;
        bound = false;
        if (!durable) {
            queue.clear();
        }
    }

    synchronized void start() {
        running = true;
    }

    @Override
    public void close() throws IOException {
        listener.close();
        stop();
    }

    private void accept() {
        try {
            while (true) {
                background(new Session(listener.accept())::serve);
            }
        } catch (IOException closed) {
            // The test is over.
        }
    }

    private static void background(Runnable task) {
        Thread thread = new Thread(task, "mock-broker");
        thread.setDaemon(true);
        thread.start();
    }

    private final class Session {
        final TreeMap<Long, String> unacknowledged = new TreeMap<>();
        private final Socket socket;
        private final DataOutputStream out;
        private int consumerChannel;
        private int prefetch = Integer.MAX_VALUE;
        private long tag;

        Session(Socket socket) throws IOException {
            this.socket = socket;
            socket.setTcpNoDelay(true);
            out = new DataOutputStream(new BufferedOutputStream(socket.getOutputStream()));
        }

        void serve() {
            try {
                DataInputStream in = new DataInputStream(socket.getInputStream());
                in.readLong();
                synchronized (MockBroker.this) {
                    if (!running) {
                        return;
                    }
                    sessions.add(this);
                    send(
                            0,
                            new AMQImpl.Connection.Start(
                                    0,
                                    9,
                                    Map.of(),
                                    LongStringHelper.asLongString("PLAIN"),
                                    LongStringHelper.asLongString("en")));
                }
                while (true) {
                    Frame frame = Frame.readFrom(in, () -> 1 << 20);
                    synchronized (MockBroker.this) {
                        if (frame.getType() == AMQP.FRAME_METHOD && sessions.contains(this)) {
                            handle(frame.getChannel(), AMQImpl.readMethodFrom(frame.getInputStream()));
                        } else {
                            write(new Frame(AMQP.FRAME_HEARTBEAT, 0));
                        }
                    }
                }
            } catch (IOException closed) {
                // Ends the session, like any close.
            } finally {
                end();
            }
        }

        void deliver() {
            try {
                while (consumerChannel > 0 && unacknowledged.size() < prefetch && !queue.isEmpty()) {
                    unacknowledged.put(++tag, queue.element());
                    byte[] body = queue.remove().getBytes(UTF_8);
                    send(consumerChannel, new AMQImpl.Basic.Deliver("consumer", tag, false, "keystone", ""));
                    write(new AMQP.BasicProperties().toFrame(consumerChannel, body.length));
                    write(Frame.fromBodyFragment(consumerChannel, ByteBuffer.wrap(body), 0, body.length));
                }
            } catch (IOException closed) {
                // The session's own thread ends it.
            }
        }

        void end() {
            synchronized (MockBroker.this) {
                sessions.remove(this);
                unacknowledged.descendingMap().values().forEach(queue::addFirst);
                unacknowledged.clear();
                sessions.forEach(Session::deliver);
            }
            try {
                socket.close();
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        private void handle(int channel, Method method) throws IOException {
            switch (method.protocolMethodName()) {
                case "connection.start-ok" -> {
                    require(((AMQP.Connection.StartOk) method)
                            .getResponse()
                            .toString()
                            .equals("\0gate\0p/ss"));
                    send(0, new AMQImpl.Connection.Tune(10, 1 << 17, 60));
                }
                case "connection.open" -> {
                    require(((AMQP.Connection.Open) method).getVirtualHost().equals("/"));
                    send(0, new AMQImpl.Connection.OpenOk(""));
                }
                case "connection.close" -> send(0, new AMQImpl.Connection.CloseOk());
                case "channel.open" -> send(channel, new AMQImpl.Channel.OpenOk(LongStringHelper.asLongString("")));
                case "channel.close" -> send(channel, new AMQImpl.Channel.CloseOk());
                case "exchange.declare" -> {
                    AMQP.Exchange.Declare declare = (AMQP.Exchange.Declare) method;
                    require(declare.getExchange().equals("keystone") && !declare.getDurable());
                    exchangeExists |= !declare.getPassive();
                    send(
                            channel,
                            exchangeExists
                                    ? new AMQImpl.Exchange.DeclareOk()
                                    : new AMQImpl.Channel.Close(404, "NOT_FOUND", 40, 10));
                }
                case "queue.declare" -> {
                    durable = ((AMQP.Queue.Declare) method).getDurable();
                    send(channel, new AMQImpl.Queue.DeclareOk("", queue.size(), 0));
                }
                case "queue.bind" -> {
                    require(exchangeExists);
                    bound = ((AMQP.Queue.Bind) method).getRoutingKey().equals("notifications.info");
                    send(channel, new AMQImpl.Queue.BindOk());
                }
                case "basic.qos" -> {
                    prefetch = ((AMQP.Basic.Qos) method).getPrefetchCount();
                    send(channel, new AMQImpl.Basic.QosOk());
                }
                case "basic.consume" -> {
                    consumerChannel = channel;
                    send(channel, new AMQImpl.Basic.ConsumeOk("consumer"));
                }
                case "basic.ack" -> require(unacknowledged.remove(((AMQP.Basic.Ack) method).getDeliveryTag()) != null);
                default -> {}
            }
            deliver();
        }

        private void require(boolean met) throws IOException {
            if (!met) {
                throw new IOException("refused");
            }
        }

        private void send(int channel, Method method) throws IOException {
            write(method.toFrame(channel));
        }

        private void write(Frame frame) throws IOException {
            frame.writeTo(out);
            out.flush();
        }
    }
}
