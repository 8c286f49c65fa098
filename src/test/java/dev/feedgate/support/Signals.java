package dev.feedgate.support;

import java.io.IOException;
import java.io.UncheckedIOException;

/** Sends the signals that {@link ProcessHandle} cannot. */
public final class Signals {
    private Signals() {}

    public static void whileStopped(ProcessHandle process, Runnable task) {
        send("STOP", process);
        try {
            task.run();
        } finally {
            send("CONT", process);
        }
    }

    public static void send(String name, ProcessHandle process) {
        try {
            new ProcessBuilder("sh", "-c", "kill -s " + name + " " + process.pid())
                    .start()
                    .onExit()
                    .join();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
