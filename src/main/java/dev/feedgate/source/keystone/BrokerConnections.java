package dev.feedgate.source.keystone;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.ShutdownSignalException;
import com.rabbitmq.client.impl.ForgivingExceptionHandler;
import dev.feedgate.config.BrokerSettings;
import dev.feedgate.observe.OutageLog;
import dev.feedgate.remote.RemoteFailure;
import io.netty.util.concurrent.DefaultThreadFactory;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeoutException;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.jspecify.annotations.Nullable;

/** Connects to RabbitMQ. Its methods block. */
final class BrokerConnections {
    static final ThreadFactory THREADS = new DefaultThreadFactory("feedgate-broker", true);

    private static final int TIMEOUT_MILLIS = 5000;

    /**
     * After two missed heartbeats the broker gives a frozen pod's messages to the next reader, at about the time that
     * the pod's lease ends.
     */
    private static final int HEARTBEAT_SECONDS = 4;

    private BrokerConnections() {}

    static Connection open(BrokerSettings broker, String name)
            throws IOException, TimeoutException, GeneralSecurityException {
        ConnectionFactory factory = new ConnectionFactory();
        factory.setHost(broker.host());
        factory.setPort(broker.port());
        factory.setVirtualHost(broker.virtualHost());
        factory.setUsername(broker.user());
        factory.setPassword(broker.password());
        factory.setConnectionTimeout(TIMEOUT_MILLIS);
        factory.setHandshakeTimeout(2 * TIMEOUT_MILLIS);
        factory.setChannelRpcTimeout(TIMEOUT_MILLIS);
        factory.setRequestedHeartbeat(HEARTBEAT_SECONDS);
        factory.setAutomaticRecoveryEnabled(false);
        factory.setThreadFactory(THREADS);
        factory.setExceptionHandler(new ForgivingExceptionHandler() {
            @Override
            protected void log(String message, Throwable cause) {
                // The source reports the failure, once for the whole outage.
            }
        });
        if (broker.tls()) {
            factory.useSslProtocol(trusting(broker.caFile()));
            factory.enableHostnameVerification();
        }
        return factory.newConnection(name);
    }

    /** Asks on a separate channel, because the broker closes the channel if the exchange does not exist. */
    static boolean hasExchange(Connection connection, String exchange) throws IOException {
        Channel channel = connection.createChannel();
        try {
            channel.exchangeDeclarePassive(exchange);
            channel.abort();
            return true;
        } catch (IOException failure) {
            if (failure.getCause() instanceof ShutdownSignalException closed
                    && closed.getReason() instanceof AMQP.Channel.Close close
                    && close.getReplyCode() == AMQP.NOT_FOUND) {
                return false;
            }
            throw failure;
        }
    }

    static RemoteFailure failure(BrokerSettings broker, Throwable cause) {
        String reason = OutageLog.describe(cause).replaceFirst(".*reply-text=(.*), class-id=.*", "$1");
        return new RemoteFailure(
                broker + ": " + (reason.endsWith("EOFException") ? "it closed the connection" : reason));
    }

    private static SSLContext trusting(@Nullable Path caFile) throws IOException, GeneralSecurityException {
        if (caFile == null) {
            return SSLContext.getDefault();
        }
        KeyStore trusted = KeyStore.getInstance(KeyStore.getDefaultType());
        trusted.load(null, null);
        try (InputStream in = Files.newInputStream(caFile)) {
            for (Certificate each : CertificateFactory.getInstance("X.509").generateCertificates(in)) {
                trusted.setCertificateEntry("ca-" + trusted.size(), each);
            }
        }
        TrustManagerFactory trust = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
        trust.init(trusted);
        SSLContext context = SSLContext.getInstance("TLS");
        context.init(null, trust.getTrustManagers(), null);
        return context;
    }
}
