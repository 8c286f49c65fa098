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

/**
 * One pod. Its addresses stay while its processes come and go, each of its links can be broken, and each new process has
 * another retention than the process before.
 */
final class Pod implements AutoCloseable {
    final TcpProxy clients = new TcpProxy(0);
    final TcpProxy database = new TcpProxy(0);

    private final TcpProxy admin = new TcpProxy(0);
    private final Path folder;
    private final Workers workers;
    private int retentionTurn;
    private volatile boolean cutOffFromDatabase;
    private PodBuilder settings;
    private volatile ProcessPod process;

    Pod(int index, Path folder, Workers workers) {
        this.retentionTurn = index;
        this.folder = folder;
        this.workers = workers;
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
        process = settings.with("feed.retention", Retentions.inTurn(retentionTurn++))
                .spawn(folder);
        clients.redirect(process.port());
        admin.redirect(process.adminPort());
    }

    void kill() throws IOException {
        replace("KILL");
    }

    void restart() throws IOException {
        replace("TERM");
    }

    void cutDatabaseLink(Runnable meanwhile) {
        database.cut();
        cutOffFromDatabase = true;
        meanwhile.run();
        cutOffFromDatabase = false;
        database.restore();
    }

    boolean isCutOffFromDatabase() {
        return cutOffFromDatabase;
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

    private void replace(String signal) throws IOException {
        stop(signal);
        start(settings);
        workers.done.add(Work.CHANGES_OF_RETENTION, 1);
    }

    private void stop(String signal) {
        Program program = process.program();
        if (program.process().isAlive()) {
            program.signal(signal);
        } else {
            workers.findings.add(Kind.POD_FAILED, "a pod ended by itself; see " + program.outFile());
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
                .forEach(line -> workers.findings.add(Kind.POD_FAILED, line));
    }
}
