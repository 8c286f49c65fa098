package dev.feedgate.store;

import dev.feedgate.config.DatabaseUrl;
import dev.feedgate.config.StartupException;
import dev.feedgate.observe.OutageLog;
import dev.feedgate.store.postgres.Postmaster;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.net.URL;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.security.SecureRandom;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.HexFormat;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.apache.commons.lang3.SystemUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A real PostgreSQL that lives in one folder, for a gateway without {@code database.url}. Its methods block. */
public final class EmbeddedDatabase implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(EmbeddedDatabase.class);
    private static final String SCRATCH_PROPERTY = "ot.epg.working-dir";
    private static final Duration START_WITHIN = Duration.ofSeconds(60);
    private static final String PASSWORD_ONLY = "host all all 127.0.0.1/32 scram-sha-256\n";

    private final FileChannel lock;
    private final Postmaster postmaster;
    private final String password;
    private final int port;
    private final ScheduledExecutorService watch = Executors.newSingleThreadScheduledExecutor();
    private final OutageLog outage = new OutageLog(LOG, "The embedded database");
    private EmbeddedPostgres server;
    private boolean closed;

    private EmbeddedDatabase(FileChannel lock, EmbeddedPostgres server, Postmaster postmaster, String password) {
        this.postmaster = postmaster;
        this.lock = lock;
        this.server = server;
        this.password = password;
        this.port = server.getPort();
    }

    public static EmbeddedDatabase start(Path directory) {
        URL archive = archive();
        Path folder = directory.toAbsolutePath();
        DistributionScript.runAndRemove();
        try {
            Files.createDirectories(folder);
            FileChannel lock =
                    FileChannel.open(folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            try {
                if (lock.tryLock() == null) {
                    throw new OverlappingFileLockException();
                }
                String password = password(folder.resolve("password"));
                Postmaster postmaster =
                        new Postmaster(folder.resolve("postgres"), privateFolder(folder.resolve("programs")));
                postmaster.stopOrphan();
                return new EmbeddedDatabase(lock, launch(postmaster, archive, password, 0), postmaster, password);
            } catch (IOException | SQLException | RuntimeException e) {
                lock.close();
                throw e;
            }
        } catch (OverlappingFileLockException e) {
            throw new StartupException("database.embeddedDir " + folder
                    + " is in use by another gateway; pods that share a log need database.url");
        } catch (IOException | SQLException | IllegalStateException e) {
            throw new StartupException("the embedded database in " + folder + " did not start ("
                    + e.getClass().getSimpleName() + ": " + OutageLog.describe(e)
                    + "); see postgres.log there, or set database.url");
        }
    }

    public DatabaseUrl url() {
        return new DatabaseUrl("127.0.0.1", port, "postgres", "postgres", password, "disable", null);
    }

    /** Starts watching the server, and restarts it whenever it dies, because no supervisor knows of this process. */
    public void keepRunning() {
        var unused = watch.scheduleWithFixedDelay(this::reviveIfDead, 1, 1, TimeUnit.SECONDS);
    }

    private synchronized void reviveIfDead() {
        try {
            if (closed || postmaster.isRunning()) {
                outage.worked();
                return;
            }
            outage.failed("it has died, and is being started again; see postgres.log in its folder");
            server.close();
            // The dead server's sessions take a moment to exit, and a new server refuses to start while they run.
            LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
            postmaster.stopOrphan();
            server = launch(postmaster, archive(), password, port);
        } catch (IOException | SQLException | RuntimeException e) {
            outage.failed(OutageLog.describe(e));
        }
    }

    @Override
    public synchronized void close() {
        closed = true;
        watch.shutdown();
        try (lock) {
            server.close();
            // The library waits only five seconds for the server to stop, and the final checkpoint can take longer.
            postmaster.awaitStop();
        } catch (IOException e) {
            LOG.warn("The embedded database did not stop cleanly: {}", OutageLog.describe(e));
        }
    }

    /** Finds PostgreSQL's binaries for this platform. The jar holds them for only one platform. */
    private static URL archive() {
        String system = SystemUtils.IS_OS_WINDOWS ? "windows" : SystemUtils.IS_OS_MAC ? "darwin" : "linux";
        String processor = SystemUtils.OS_ARCH.equals("aarch64") ? "arm_64" : "x86_64";
        URL archive = EmbeddedPostgres.class.getResource("/postgres-" + system + "-" + processor + ".txz");
        if (archive == null) {
            throw new StartupException(
                    "database.url is required: this build has no embedded database for this platform");
        }
        return archive;
    }

    /** @param port the port to listen on, or 0 for any free port */
    private static EmbeddedPostgres launch(Postmaster postmaster, URL archive, String password, int port)
            throws IOException, SQLException {
        Path data = postmaster.data();
        ProcessBuilder.Redirect log = ProcessBuilder.Redirect.appendTo(
                data.resolveSibling("postgres.log").toFile());
        EmbeddedPostgres server = builder(postmaster.programs())
                .setDataDirectory(data)
                .setPort(port)
                // The library's default is a folder in /tmp that all users share.
                .setOverrideWorkingDirectory(
                        postmaster.programs().resolve("unpacked").toFile())
                .setPgBinaryResolver((system, processor) -> archive.openStream())
                .setCleanDataDirectory(false)
                .setRegisterShutdownHook(false)
                .setPGStartupWait(START_WITHIN)
                .setOutputRedirector(log)
                .setErrorRedirector(log)
                .setLocaleConfig("locale", "C")
                .setConnectConfig("password", password)
                .setServerConfig("fsync", "on")
                .setServerConfig("synchronous_commit", "on")
                .setServerConfig("listen_addresses", "127.0.0.1")
                .setServerConfig("unix_socket_directories", "")
                .start();
        try {
            requirePassword(server, data, password);
            return server;
        } catch (IOException | SQLException e) {
            server.close();
            throw e;
        }
    }

    /** The library creates a scratch folder and never removes it. Only a system property keeps that out of /tmp. */
    private static synchronized EmbeddedPostgres.Builder builder(Path programs) {
        System.setProperty(SCRATCH_PROPERTY, programs.resolve("scratch").toString());
        try {
            return EmbeddedPostgres.builder();
        } finally {
            System.clearProperty(SCRATCH_PROPERTY);
        }
    }

    /** Makes the server demand the password, because a new cluster trusts every local user. */
    private static void requirePassword(EmbeddedPostgres server, Path data, String password)
            throws IOException, SQLException {
        try (Connection connection = server.getPostgresDatabase().getConnection();
                Statement sql = connection.createStatement()) {
            try (ResultSet directory = sql.executeQuery("SHOW data_directory")) {
                if (!directory.next() || !Files.isSameFile(Path.of(directory.getString(1)), data)) {
                    throw new IOException("another PostgreSQL took port " + server.getPort());
                }
            }
            Path rules = data.resolve("pg_hba.conf");
            if (!Files.readString(rules).equals(PASSWORD_ONLY)) {
                sql.execute("ALTER USER postgres PASSWORD '" + password.replace("'", "''") + "'");
                Files.writeString(rules, PASSWORD_ONLY);
                sql.execute("SELECT pg_reload_conf()");
            }
        }
    }

    private static String password(Path file) throws IOException {
        if (!Files.exists(file) || Files.size(file) == 0) {
            byte[] random = new byte[24];
            new SecureRandom().nextBytes(random);
            Files.deleteIfExists(file);
            restrict(Files.createFile(file), "rw-------");
            Files.writeString(
                    file, HexFormat.of().formatHex(random), StandardOpenOption.WRITE, StandardOpenOption.SYNC);
        }
        return Files.readString(file).strip();
    }

    private static Path privateFolder(Path folder) throws IOException {
        restrict(Files.createDirectories(folder), "rwx------");
        return folder;
    }

    private static void restrict(Path path, String permissions) throws IOException {
        if (path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            Files.setPosixFilePermissions(path, PosixFilePermissions.fromString(permissions));
        }
    }
}
