package dev.feedgate.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.feedgate.config.StartupException;
import dev.feedgate.support.LogCapture;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TcpProxy;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DatabaseTlsTest {
    @TempDir
    private static Path folder;

    private static EmbeddedDatabase server;
    private static TestDatabase database;

    @BeforeAll
    static void startAServerWithACertificateForLocalhost() throws IOException {
        server = EmbeddedDatabase.start(folder);
        database = new TestDatabase(server.url(), "postgres");
        certificate("postgres/server");
        certificate("other");
        database.execute("ALTER SYSTEM SET ssl_ca_file = '" + folder.resolve("other.crt") + "'");
        database.execute("ALTER SYSTEM SET ssl = on");
        database.execute("SELECT pg_reload_conf()");
        await().until(() -> database.value("SHOW ssl").equals("on"));
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @ParameterizedTest
    @CsvSource({
        "127.0.0.1, disable,     ,                f",
        "127.0.0.1, allow,       ,                f",
        "127.0.0.1, prefer,      ,                t",
        "127.0.0.1, require,     ,                t",
        "127.0.0.1, verify-ca,   postgres/server, t",
        "localhost, verify-full, postgres/server, t"
    })
    void sslmodeDecidesWhetherTheConnectionIsEncrypted(String host, String mode, String root, String encrypted) {
        try (TestPod pod = settings(host, mode, root).start()) {
            pod.publish(TestEvent.user("t1"));
            assertThat(
                            database.value(
                                    "SELECT ssl FROM pg_stat_ssl JOIN pg_stat_activity USING (pid) WHERE application_name = 'feedgate' ORDER BY backend_start DESC"))
                    .isEqualTo(encrypted);
        }
    }

    @ParameterizedTest
    @CsvSource({"127.0.0.1, verify-full, postgres/server", "localhost, verify-ca, other", "localhost, verify-full,"})
    void aServerThatFailsTheCheckIsNotUsed(String host, String mode, String root) {
        try (LogCapture log = new LogCapture();
                TestPod pod = settings(host, mode, root).launch()) {
            await().until(() -> !log.containing("is failing").isEmpty());
            assertThat(log.containing("is failing").get(0)).contains("SSL handshake failed");
            pod.admin("/readyz").expect(503);
        }
    }

    @ParameterizedTest
    @CsvSource({
        "ssl_max_protocol_version=TLSv1.2,                    version,   TLSv1.2",
        "sslnegotiation=direct&ssl_min_protocol_version=TLSv1.3, version,   TLSv1.3",
        "channel_binding=disable&sslcert=OWN.crt&sslkey=OWN.key, client_dn, /CN=localhost"
    })
    void theFurtherParametersReachTheServer(String parameters, String column, String expected) {
        String url = database.url() + "?sslmode=require&application_name=further&"
                + parameters.replace("OWN", folder.resolve("other").toString());
        try (TestPod pod = TestPod.on(database).with("database.url", url).start()) {
            pod.publish(TestEvent.user("t1"));
            assertThat(database.value("SELECT " + column + " FROM pg_stat_ssl JOIN pg_stat_activity USING (pid)"
                            + " WHERE application_name = 'further' ORDER BY backend_start DESC"))
                    .isEqualTo(expected);
        }
    }

    @ParameterizedTest
    @CsvSource({"sslrootcert=pom.xml, sslrootcert", "sslcert=pom.xml&sslkey=pom.xml, sslkey"})
    void aFileThatHoldsNoCertificateStopsTheStart(String parameters, String named) {
        assertThatThrownBy(TestPod.on(database).with("database.url", database.url() + "?" + parameters)::launch)
                .isInstanceOf(StartupException.class)
                .hasMessageContaining(named);
    }

    @Test
    void aFailureThatHasNothingToDoWithTlsIsNotTriedAgainWithout() throws IOException {
        Path rules = folder.resolve("postgres/pg_hba.conf");
        String anyConnection = Files.readString(rules);
        Files.writeString(rules, anyConnection.replace("host ", "hostssl "));
        try (LogCapture log = new LogCapture()) {
            database.execute("SELECT pg_reload_conf()");
            try (TestPod pod =
                    TestPod.on(new TestDatabase(server.url(), "not_yet")).launch()) {
                await().until(() ->
                        !log.containing("\"not_yet\" does not exist").isEmpty());
                database.execute("CREATE DATABASE not_yet");
                pod.awaitReady();
            }
        } finally {
            Files.writeString(rules, anyConnection);
            database.execute("SELECT pg_reload_conf()");
        }
    }

    /** A socket that never becomes a session keeps PostgreSQL from restarting, for up to a minute. */
    @Test
    void fallingBackToPlainTextLeavesNoSocketOpen() throws IOException {
        TestDatabase plain = TestDatabase.create();
        String sessions =
                "SELECT count(*) FROM pg_stat_activity WHERE application_name = 'feedgate' AND datname = current_database()";
        try (TcpProxy proxy = new TcpProxy(plain.server().port());
                TestPod pod = TestPod.on(plain)
                        .with("database.url", plain.url(proxy.port()) + "?sslmode=prefer")
                        .start()) {
            pod.publish(TestEvent.user("t1"));
            await().untilAsserted(() ->
                    assertThat(proxy.openConnections()).isEqualTo(Integer.parseInt(plain.value(sessions))));
        }
    }

    private static PodBuilder settings(String host, String mode, String root) {
        String url = database.url().replace("127.0.0.1", host) + "?sslmode=" + mode
                + (root == null ? "" : "&sslrootcert=" + folder.resolve(root + ".crt"));
        return TestPod.on(database).with("database.url", url);
    }

    private static void certificate(String name) throws IOException {
        Process openssl = new ProcessBuilder(
                        "openssl",
                        "req",
                        "-x509",
                        "-newkey",
                        "rsa:2048",
                        "-nodes",
                        "-days",
                        "2",
                        "-subj",
                        "/CN=localhost",
                        "-addext",
                        "subjectAltName=DNS:localhost",
                        "-keyout",
                        name + ".key",
                        "-out",
                        name + ".crt")
                .directory(folder.toFile())
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        assertThat(openssl.onExit().join().exitValue()).isZero();
        Files.setPosixFilePermissions(folder.resolve(name + ".key"), PosixFilePermissions.fromString("rw-------"));
    }
}
