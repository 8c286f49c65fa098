package dev.feedgate.store.postgres;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The main process of an embedded PostgreSQL, known by the pid file in its data directory. */
public record Postmaster(Path data, Path programs) {
    private static final Logger LOG = LoggerFactory.getLogger(Postmaster.class);
    private static final Duration STOP_WITHIN = Duration.ofSeconds(60);

    /**
     * Stops a PostgreSQL that a killed gateway left running. The caller holds the folder's lock, so no other gateway is
     * using that server.
     */
    public void stopOrphan() throws IOException {
        Optional<ProcessHandle> orphan = find();
        if (orphan.isPresent()) {
            LOG.info("Stopping the embedded database that an earlier gateway left running");
            List<ProcessHandle> sessions = orphan.get().children().toList();
            orphan.get().destroy();
            sessions.forEach(ProcessHandle::destroy);
            awaitStop();
        }
        Files.deleteIfExists(pidFile());
    }

    public boolean isRunning() throws IOException {
        return find().isPresent();
    }

    public void awaitStop() throws IOException {
        long deadline = System.nanoTime() + STOP_WITHIN.toNanos();
        while (isRunning()) {
            if (System.nanoTime() - deadline > 0) {
                throw new IOException("the process in " + pidFile() + " does not stop");
            }
            LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(50));
        }
    }

    /**
     * Finds the process that the pid file names, if it runs one of this folder's programs. The pid alone proves
     * nothing: it may have been reused, or the file may have been copied with the folder.
     */
    private Optional<ProcessHandle> find() throws IOException {
        try {
            return Files.readAllLines(pidFile(), ISO_8859_1).stream()
                    .findFirst()
                    .filter(line -> line.matches("\\d{1,18}"))
                    .flatMap(pid -> ProcessHandle.of(Long.parseLong(pid)))
                    .filter(process ->
                            process.info().command().filter(this::isOurs).isPresent());
        } catch (NoSuchFileException stopped) {
            return Optional.empty();
        }
    }

    private boolean isOurs(String command) {
        try {
            return Path.of(command).toRealPath().startsWith(programs.toRealPath());
        } catch (IOException e) {
            return false;
        }
    }

    private Path pidFile() {
        return data.resolve("postmaster.pid");
    }
}
