package dev.feedgate.store;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.feedgate.config.DatabaseSettings;
import dev.feedgate.config.Settings;
import dev.feedgate.support.TcpProxy;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import dev.feedgate.support.TestServer;
import io.vertx.core.Vertx;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.SocketAddress;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Where the forms of {@code database.url} lead, on real servers. */
class DatabaseHostsTest {
    private static final Vertx VERTX = Vertx.vertx();

    @TempDir
    Path folder;

    @AfterAll
    static void stop() {
        VERTX.close().await();
    }

    @Test
    void theSessionGetsItsNameAndOptions() {
        TestDatabase database = TestDatabase.create();
        database.execute("CREATE SCHEMA north");
        String url = database.url() + "?application_name=feeds%20north&options=-c%20search_path%3Dnorth"
                + "&keepalives_idle=30&keepalives_interval=10&keepalives_count=3&tcp_user_timeout=60000";
        assertThat(probe(url)).contains("PostgreSQL");
        try (TestPod pod = TestPod.on(database).with("database.url", url).start()) {
            pod.publish(TestEvent.user("t1"));
            assertThat(database.value("SELECT string_agg(DISTINCT schemaname, ',') FROM pg_stat_user_tables"))
                    .isEqualTo("north");
            assertThat(database.value(
                            "SELECT count(*) > 0 FROM pg_stat_activity WHERE application_name = 'feeds north'"))
                    .isEqualTo("t");
        }
    }

    @Test
    void aUnixSocketIsAHost() {
        TestDatabase database = TestDatabase.create();
        NetClient tcp = VERTX.createNetClient();
        VERTX.createNetServer()
                .connectHandler(socket -> {
                    socket.pause();
                    tcp.connect(database.server().port(), "127.0.0.1").onSuccess(server -> {
                        socket.pipeTo(server);
                        server.pipeTo(socket);
                    });
                })
                .listen(SocketAddress.domainSocketAddress(folder + "/.s.PGSQL.7"))
                .await();
        String url = database.url(7) + "?host=" + folder;
        assertThat(probe(url)).contains("PostgreSQL");
        try (TestPod pod = TestPod.on(database).with("database.url", url).start()) {
            assertThat(pod.publish(TestEvent.user("t1"))).isEqualTo(pod.history(FEED));
        }
    }

    @Test
    void hostsThatAreDownOrSilentArePassedOverAndThePodStaysWithTheOneThatAnswered() throws IOException {
        TestDatabase database = TestDatabase.create();
        int port = database.server().port();
        try (TcpProxy down = new TcpProxy(port);
                TcpProxy silent = new TcpProxy(port)) {
            down.cut();
            silent.silence();
            String url = url(database, down.port(), silent.port(), port) + "?connect_timeout=2";
            try (TestPod pod = TestPod.on(database).with("database.url", url).start()) {
                down.restore();
                assertThat(pod.publish(TestEvent.user("t1"))).isEqualTo(pod.history(FEED + "/t1"));
                assertThat(down.openConnections()).isZero();
            }
        }
    }

    @Test
    void aStandbyIsPassedOverUntilItIsPromoted() throws IOException {
        try (TestServer primary = new TestServer(folder.resolve("primary"));
                TcpProxy link = new TcpProxy(primary.port());
                TestServer standby = primary.replicate(Files.createDirectory(folder.resolve("standby")), link);
                TcpProxy toPrimary = new TcpProxy(primary.port());
                TestPod pod = TestPod.on(primary.database())
                        .with("database.url", url(primary.database(), standby.port(), toPrimary.port()))
                        .start()) {
            List<String> ids = new ArrayList<>(pod.publish(TestEvent.user("t1")));
            String written = primary.database().value("SELECT pg_current_wal_lsn()");
            await().until(() -> standby.database()
                    .value("SELECT pg_last_wal_replay_lsn() >= '" + written + "'")
                    .equals("t"));
            toPrimary.cut();
            assertThatThrownBy(() -> probe(url(primary.database(), standby.port(), toPrimary.port())))
                    .hasMessageContaining(standby.port() + ": the server is a standby")
                    .hasMessageContaining("; 127.0.0.1:" + toPrimary.port() + ": ");

            standby.database().execute("SELECT pg_promote()");
            TestEvent later = TestEvent.user("t1");
            await().until(() -> List.of(201, 409).contains(pod.post(later).status()));
            ids.add(later.id());
            assertThat(pod.history(FEED)).isEqualTo(ids);
        }
    }

    private static String url(TestDatabase database, int... ports) {
        return database.url()
                .replace(
                        "127.0.0.1:" + database.server().port(),
                        IntStream.of(ports)
                                .mapToObj(port -> "127.0.0.1:" + port)
                                .collect(Collectors.joining(",")));
    }

    /** As {@code check} does. */
    private static String probe(String url) {
        DatabaseSettings settings = Settings.parse(
                        "auth: {tokens: [{name: a, token: b}]}", Map.of("FEEDGATE_DATABASE_URL", url))
                .database();
        return DatabaseProbe.probe(VERTX, settings.url(), settings).await();
    }
}
