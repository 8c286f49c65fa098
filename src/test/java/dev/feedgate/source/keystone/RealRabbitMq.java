package dev.feedgate.source.keystone;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import dev.feedgate.source.Trial;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/** Debian's RabbitMQ with its data in one folder. All its ports are on loopback, Erlang's own among them. */
final class RealRabbitMq implements AutoCloseable {
    private final Path folder;
    private final int port = Trial.freePort();
    private final int tlsPort = Trial.freePort();
    private final int epmdPort = Trial.freePort();
    private final Process epmd;
    private Process server;

    RealRabbitMq(Path folder) throws IOException {
        this.folder = folder;
        Files.writeString(folder.resolve("rabbitmq.conf"), """
                listeners.tcp.default = 127.0.0.1:%1$d
                listeners.ssl.default = 127.0.0.1:%2$d
                ssl_options.certfile = %3$s/broker.pem
                ssl_options.keyfile = %3$s/broker.key
                ssl_options.verify = verify_none
                """.formatted(port, tlsPort, folder));
        String certificate = "openssl req -x509 -newkey rsa:2048 -nodes -keyout broker.key -out broker.pem"
                + " -subj /CN=broker -addext subjectAltName=IP:127.0.0.1";
        assertThat(run(certificate).onExit().join().exitValue()).isZero();
        epmd = run("epmd -address 127.0.0.1 -port " + epmdPort);
    }

    void start() throws IOException {
        server = run("/usr/lib/rabbitmq/bin/rabbitmq-server");
        ConnectionFactory factory = new ConnectionFactory();
        factory.setHost("127.0.0.1");
        factory.setPort(port);
        await().atMost(Duration.ofMinutes(2)).ignoreExceptions().until(() -> {
            try (Connection connection = factory.newConnection()) {
                return connection.isOpen();
            }
        });
    }

    String transportUrl() {
        return "rabbit://guest:guest@127.0.0.1:" + port + "/";
    }

    /** For a source: over TLS. */
    Map<String, Object> settings() {
        return Map.of(
                "notifications",
                "amqps://guest:guest@127.0.0.1:" + tlsPort + "/",
                "caFile",
                folder.resolve("broker.pem").toString());
    }

    void kill() {
        List<ProcessHandle> erlang = server.descendants().toList();
        server.destroyForcibly().onExit().join();
        erlang.forEach(ProcessHandle::destroyForcibly);
    }

    @Override
    public void close() {
        if (server != null) {
            kill();
        }
        epmd.destroyForcibly().onExit().join();
    }

    private Process run(String command) throws IOException {
        ProcessBuilder process = new ProcessBuilder(command.split(" ", -1))
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(ProcessBuilder.Redirect.appendTo(
                        folder.resolve("rabbitmq.log").toFile()));
        Map<String, String> environment = process.environment();
        environment.put("HOME", folder.toString());
        environment.put("ERL_EPMD_ADDRESS", "127.0.0.1");
        environment.put("ERL_EPMD_PORT", String.valueOf(epmdPort));
        environment.put("ERL_AFLAGS", "-kernel inet_dist_use_interface {127,0,0,1}");
        environment.put("RABBITMQ_NODENAME", "trial@localhost");
        environment.put("RABBITMQ_DIST_PORT", String.valueOf(Trial.freePort()));
        environment.put("RABBITMQ_CONFIG_FILE", folder + "/rabbitmq.conf");
        environment.put("RABBITMQ_ENABLED_PLUGINS_FILE", folder + "/plugins");
        environment.put("RABBITMQ_MNESIA_BASE", folder + "/data");
        environment.put("RABBITMQ_LOG_BASE", folder + "/log");
        return process.start();
    }
}
