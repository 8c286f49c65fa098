package dev.feedgate.deploy;

import dev.feedgate.support.Program;
import dev.feedgate.support.TestDatabase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.Stream;

/** A real PgBouncer on loopback, configured by conf/pgbouncer.ini. */
record PgBouncer(Program program, int port, String url) implements AutoCloseable {
    /** @param settings lines that replace or add to those of the pgbouncer section */
    static PgBouncer before(TestDatabase database, Path folder, String... settings) throws IOException {
        return before(database, folder, Tools.freePort(), settings);
    }

    static PgBouncer before(TestDatabase database, Path folder, int port, String... settings) throws IOException {
        Path users = Files.writeString(
                folder.resolve("userlist.txt"),
                "\"%s\" \"%s\"\n"
                        .formatted(database.server().user(), database.server().password()));
        String config = Shipped.conf("pgbouncer.ini")
                .with(
                        "feedgate = host=postgres port=5432",
                        database.name() + " = host=127.0.0.1 port="
                                + database.server().port())
                .with("0\\.0\\.0\\.0", "127.0.0.1")
                .with("listen_port = 6432", "listen_port = " + port)
                .with("/etc/pgbouncer/userlist.txt", users.toString())
                .with("\\z", String.join("\n", settings) + "\n")
                .writeTo(folder.resolve("pgbouncer.ini"));
        String[] arguments = {config};
        if (System.getProperty("user.name").equals("root")) {
            // PgBouncer does not run as root.
            try (Stream<Path> files = Files.walk(folder)) {
                for (Path file : files.toList()) {
                    Files.setPosixFilePermissions(file, PosixFilePermissions.fromString("rwxr-xr-x"));
                }
            }
            arguments = new String[] {"--user", "nobody", config};
        }
        return new PgBouncer(Tools.serve(folder, port, "pgbouncer", arguments), port, database.url(port));
    }

    @Override
    public void close() {
        // From version 1.23 on, SIGTERM waits for the clients to leave.
        program.process().destroyForcibly();
        program.awaitExit();
    }
}
