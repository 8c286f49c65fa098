package dev.feedgate.store;

import dev.feedgate.config.DatabaseUrl;
import dev.feedgate.config.StartupException;
import dev.feedgate.observe.OutageLog;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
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
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.apache.commons.lang3.SystemUtils;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A real PostgreSQL that lives in one folder, for a gateway without {@code database.url}. Its methods block. */
public final class EmbeddedDatabase implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(EmbeddedDatabase.class);
    private static final Duration START_WITHIN = Duration.ofSeconds(60);
    private static final String PASSWORD_ONLY = "host all all 127.0.0.1/32 scram-sha-256\n";

    private final FileChannel lock;
    private final EmbeddedPostgres server;
    private final String password;

    private EmbeddedDatabase(FileChannel lock, EmbeddedPostgres server, String password) {
        this.lock = lock;
        this.server = server;
        this.password = password;
    }

    public static EmbeddedDatabase start(Path directory) {
        if (!hasPrograms()) {
            throw new StartupException(
                    "database.url is required: this build has no embedded database for this platform");
        }
        Path folder = directory.toAbsolutePath();
        try {
            Files.createDirectories(folder);
            FileChannel lock =
                    FileChannel.open(folder.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            try {
                if (lock.tryLock() == null) {
                    throw new OverlappingFileLockException();
                }
                String password = password(folder.resolve("password"));
                stopOrphan(folder.resolve("postgres"));
                return new EmbeddedDatabase(lock, launch(folder, password), password);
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
        return new DatabaseUrl("127.0.0.1", server.getPort(), "postgres", "postgres", password, "disable", null);
    }

    @Override
    public void close() {
        try (lock) {
            server.close();
        } catch (IOException e) {
            LOG.warn("The embedded database did not stop cleanly: {}", OutageLog.describe(e));
        }
    }

    /** The library looks for an archive that is named after the system and the processor. */
    private static boolean hasPrograms() {
        String system = SystemUtils.IS_OS_WINDOWS ? "windows" : SystemUtils.IS_OS_MAC ? "darwin" : "linux";
        return Stream.of("x86_64", "arm_64")
                .anyMatch(processor ->
                        EmbeddedPostgres.class.getResource("/postgres-" + system + "-" + processor + ".txz") != null);
    }

    private static EmbeddedPostgres launch(Path folder, String password) throws IOException, SQLException {
        Path data = folder.resolve("postgres");
        ProcessBuilder.Redirect log =
                ProcessBuilder.Redirect.appendTo(folder.resolve("postgres.log").toFile());
        EmbeddedPostgres server = EmbeddedPostgres.builder()
                .setDataDirectory(data)
                // The library's default is a folder in /tmp that all users share.
                .setOverrideWorkingDirectory(privateFolder(folder.resolve("programs"))
                        .resolve("unpacked")
                        .toFile())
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

    /** A new cluster trusts every local user. */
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

    /** The server outlives a gateway that was killed. We hold the folder's lock, so no gateway is using it. */
    private static void stopOrphan(Path data) throws IOException {
        Path pidFile = data.resolve("postmaster.pid");
        List<String> lines = Files.exists(pidFile) ? Files.readAllLines(pidFile) : List.of();
        if (lines.size() < 2 || !lines.get(0).matches("\\d{1,18}")) {
            return;
        }
        // The number may since have gone to another process, or the file may have been copied with the folder.
        Optional<ProcessHandle> orphan = ProcessHandle.of(Long.parseLong(lines.get(0)))
                .filter(process -> process.info()
                        .command()
                        .filter(command -> isUnder(command, data.resolveSibling("programs")))
                        .isPresent());
        if (orphan.isPresent()) {
            LOG.info("Stopping the embedded database that an earlier gateway left running");
            List<ProcessHandle> sessions = orphan.get().children().toList();
            orphan.get().destroy();
            sessions.forEach(ProcessHandle::destroy);
            long deadline = System.nanoTime() + START_WITHIN.toNanos();
            while (Files.exists(pidFile) && orphan.get().isAlive()) {
                if (System.nanoTime() - deadline > 0) {
                    throw new IOException("process " + orphan.get().pid() + " still runs in it");
                }
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
            }
        }
        Files.deleteIfExists(pidFile);
    }

    private static boolean isUnder(String command, Path folder) {
        try {
            return Path.of(command).toRealPath().startsWith(folder.toRealPath());
        } catch (IOException e) {
            return false;
        }
    }
}
