package dev.feedgate.config;

import static dev.feedgate.config.LibpqParameters.bad;
import static java.util.stream.Collectors.joining;

import io.netty.util.NetUtil;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A PostgreSQL URL as libpq reads it. A parameter that cannot work as it does there is refused by name. Messages and
 * {@link #toString} leave the password out.
 */
public record DatabaseUrl(
        List<Host> hosts, String database, String user, String password, DatabaseTls tls, Tcp tcp, Session session) {
    private static final int DEFAULT_PORT = 5432;
    private static final String APPLICATION = "feedgate";

    /** @param name a host's name or address, or the folder of a Unix socket */
    public record Host(String name, int port) {
        public boolean isSocket() {
            return name.startsWith("/");
        }

        @Override
        public String toString() {
            return name + ":" + port;
        }
    }

    /** A zero leaves the default in place. */
    public record Tcp(
            Duration connectTimeout,
            boolean keepAlive,
            int keepAliveIdleSeconds,
            int keepAliveIntervalSeconds,
            int keepAliveCount,
            int userTimeoutMillis) {}

    /**
     * @param options the server's command-line options for the session, such as {@code -c search_path=feed}
     * @param primaryOnly whether a host that takes no writes is passed over
     * @param randomOrder whether the hosts are tried in a random order
     */
    public record Session(String applicationName, @Nullable String options, boolean primaryOnly, boolean randomOrder) {}

    /** A URL with one host, and the defaults for all other parameters. */
    public DatabaseUrl(
            String host,
            int port,
            String database,
            String user,
            String password,
            String sslMode,
            @Nullable Path sslRootCert) {
        this(
                List.of(new Host(host, port)),
                database,
                user,
                password,
                DatabaseTls.of(sslMode, sslRootCert),
                new Tcp(Duration.ZERO, true, 0, 0, 0, 0),
                new Session(APPLICATION, null, false, false));
    }

    public static DatabaseUrl parse(String text) {
        LibpqParameters url = new LibpqParameters(text);
        DatabaseTls tls = DatabaseTls.read(url);
        List<Host> hosts = hosts(url, tls);
        String user = url.text("user", System.getProperty("user.name", "?"));
        // The JVM gives "?" as the name of a user id that has no account, as is common in a container.
        if (user.equals("?")) {
            throw bad("names no user");
        }
        if (!url.text("client_encoding", "auto").matches("(?i)auto|utf-?8|unicode")) {
            throw bad("has a client_encoding other than UTF8, which is not supported");
        }
        return new DatabaseUrl(
                hosts, url.text("dbname", user), user, url.text("password", ""), tls, tcp(url), session(url, hosts));
    }

    /** The first host. */
    public String host() {
        return hosts.get(0).name();
    }

    /** The first host's port. */
    public int port() {
        return hosts.get(0).port();
    }

    public String sslMode() {
        return tls.mode();
    }

    public @Nullable Path sslRootCert() {
        return tls.rootCert();
    }

    private static List<Host> hosts(LibpqParameters url, DatabaseTls tls) {
        List<String> addresses = url.list("hostaddr");
        if (!addresses.stream().allMatch(each -> NetUtil.createByteArrayFromIpAddressString(each) != null)) {
            throw bad("must have IP addresses as hostaddr");
        }
        if (!addresses.isEmpty() && tls.mode().equals("verify-full")) {
            throw bad("has hostaddr, which is not supported with sslmode=verify-full");
        }
        List<String> names = addresses.isEmpty() ? url.list("host") : addresses;
        if (names.isEmpty() || names.contains("")) {
            throw bad("names no host; for a Unix socket, add its folder, as in ?host=/var/run/postgresql");
        }
        if (!names.stream().allMatch(name -> name.matches("/.*|[\\w.-]+") || NetUtil.isValidIpV6Address(name))) {
            throw bad("has a host that is no name, address or absolute path of a socket's folder");
        }
        List<String> ports = url.list("port");
        if (ports.size() > 1 && ports.size() != names.size()) {
            throw bad("must have one port, or one for each host");
        }
        return IntStream.range(0, names.size())
                .mapToObj(i -> new Host(names.get(i), port(ports.isEmpty() ? "" : ports.get(i % ports.size()))))
                .toList();
    }

    private static int port(String text) {
        int port = text.isEmpty() ? DEFAULT_PORT : text.matches("\\d{1,5}") ? Integer.parseInt(text) : 0;
        if (port < 1 || port > 65535) {
            throw bad("must have a port from 1 to 65535");
        }
        return port;
    }

    private static Tcp tcp(LibpqParameters url) {
        return new Tcp(
                Duration.ofSeconds(url.number("connect_timeout")),
                url.text("keepalives") == null || url.number("keepalives") != 0,
                url.number("keepalives_idle"),
                url.number("keepalives_interval"),
                url.number("keepalives_count"),
                url.number("tcp_user_timeout"));
    }

    /** A gateway has no use for a standby, so among several hosts even {@code any} means the primary. */
    private static Session session(LibpqParameters url, List<Host> hosts) {
        String target = url.choice("target_session_attrs", "any", "any", "read-write", "primary");
        return new Session(
                url.text("application_name", url.text("fallback_application_name", APPLICATION)),
                url.text("options"),
                hosts.size() > 1 || !target.equals("any"),
                url.choice("load_balance_hosts", "disable", "disable", "random").equals("random"));
    }

    @Override
    public String toString() {
        return hosts.stream().map(Host::toString).collect(joining(",")) + "/" + database;
    }
}
