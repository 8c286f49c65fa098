package dev.feedgate.campaign;

import dev.feedgate.campaign.Findings.Kind;
import dev.feedgate.deploy.Balancer;
import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.ProcessPod;
import dev.feedgate.support.Program;
import dev.feedgate.support.Signals;
import dev.feedgate.support.TcpProxy;
import java.io.IOException;
import java.nio.file.Path;

/** One pod's place: its addresses stay while its processes come and go, and each of its links can be broken. */
final class Pod implements AutoCloseable {
    final TcpProxy clients = new TcpProxy(0);
    final TcpProxy database = new TcpProxy(0);

    private final TcpProxy admin = new TcpProxy(0);
    private final Path folder;
    private final Findings findings;
    private PodBuilder settings;
    private volatile ProcessPod process;

    Pod(Path folder, Findings findings) {
        this.folder = folder;
        this.findings = findings;
    }

    Balancer.Backend backend() {
        return new Balancer.Backend(clients.port(), admin.port());
    }

    /** Goes past the balancer, and so also reaches a pod that is not ready. */
    Client client() {
        return new Client(clients.port(), admin.port());
    }

    void start(PodBuilder with) throws IOException {
        settings = with;
        process = settings.spawn(folder);
        clients.redirect(process.port());
        admin.redirect(process.adminPort());
    }

    void kill() throws IOException {
        stop("KILL");
        start(settings);
    }

    void restart() throws IOException {
        stop("TERM");
        start(settings);
    }

    void freeze(Runnable meanwhile) {
        Signals.whileStopped(process.program().process().toHandle(), meanwhile);
    }

    @Override
    public void close() throws IOException {
        try (clients;
                database;
                admin) {
            if (process != null) {
                stop("KILL");
            }
        }
    }

    private void stop(String signal) {
        Program program = process.program();
        if (program.process().isAlive()) {
            program.signal(signal);
        } else {
            findings.add(Kind.POD_FAILED, "a pod ended by itself; see " + program.outFile());
        }
        program.awaitExit();
        process = null;
        clients.redirect(0);
        admin.redirect(0);
        (program.out() + program.err())
                .lines()
                .filter(line -> line.contains(" ERROR ")
                        || line.contains("OutOfMemoryError")
                        || line.contains("behind what this pod has seen"))
                .forEach(line -> findings.add(Kind.POD_FAILED, line));
    }
}
