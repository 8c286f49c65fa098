package dev.feedgate.support;

import dev.feedgate.cli.Gateway;
import java.nio.file.Path;

/** A real gateway in the test's JVM, and a client of it. */
public final class TestPod extends Client implements AutoCloseable {
    private final Gateway gateway;

    TestPod(Gateway gateway) {
        super(gateway.port(), gateway.adminPort());
        this.gateway = gateway;
    }

    public static PodBuilder on(TestDatabase database) {
        return new PodBuilder().with("database.url", database.url());
    }

    public static PodBuilder onNewDatabase() {
        return on(TestDatabase.create());
    }

    public static PodBuilder embeddedIn(Path folder) {
        return new PodBuilder().with("database.embeddedDir", folder.toString());
    }

    public Gateway gateway() {
        return gateway;
    }

    @Override
    public void close() {
        gateway.close();
    }
}
