package dev.feedgate.deploy;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.support.Program;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.opentest4j.TestAbortedException;

/** Other people's programs, which a machine may lack. */
final class Tools {
    private Tools() {}

    /** Skips the test, with a notice, if the program is not installed. */
    static String find(String name) {
        return Stream.concat(Stream.of(System.getenv("PATH").split(File.pathSeparator)), Stream.of("/usr/sbin"))
                .map(folder -> Path.of(folder, name))
                .filter(Files::isExecutable)
                .map(Path::toString)
                .findFirst()
                .orElseThrow(() -> skip(name + " is not installed"));
    }

    static TestAbortedException skip(String reason) {
        System.err.println("Skipped: " + reason);
        return new TestAbortedException(reason);
    }

    static Program start(Path folder, ProcessBuilder command) throws IOException {
        Path out = Files.createTempFile(folder, "out", ".log");
        Path err = Files.createTempFile(folder, "err", ".log");
        return new Program(
                command.directory(folder.toFile())
                        .redirectOutput(out.toFile())
                        .redirectError(err.toFile())
                        .start(),
                out,
                err);
    }

    /** The output of a program that has to succeed. */
    static String run(Path folder, String name, String... arguments) throws IOException {
        return outputOf(start(folder, command(name, arguments)));
    }

    /** Copies an npm project, and installs in the copy what its lock file names. */
    static void installNpmProject(Path project, Path copy) throws IOException {
        FileUtils.copyDirectory(
                project.toFile(), copy.toFile(), file -> !file.getName().equals("node_modules"));
        run(
                copy,
                "npm",
                "ci",
                "--prefer-offline",
                "--ignore-scripts",
                "--no-audit",
                "--no-fund",
                "--no-update-notifier");
    }

    static String outputOf(Program program) {
        try (program) {
            assertThat(program.awaitExit())
                    .as(() -> program.out() + program.err())
                    .isZero();
            return program.out();
        }
    }

    /** Starts a server, and waits until it listens on loopback. */
    static Program serve(Path folder, int port, String name, String... arguments) throws IOException {
        Program server = start(folder, command(name, arguments));
        try {
            await().atMost(Duration.ofSeconds(30)).until(() -> !server.process().isAlive() || listens(port));
            assertThat(server.process().isAlive())
                    .as(() -> server.out() + server.err())
                    .isTrue();
            return server;
        } catch (RuntimeException | AssertionError e) {
            server.close();
            throw e;
        }
    }

    static ProcessBuilder command(String name, String... arguments) {
        return new ProcessBuilder(
                Stream.concat(Stream.of(find(name)), Stream.of(arguments)).toList());
    }

    static int freePort() throws IOException {
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return socket.getLocalPort();
        }
    }

    private static boolean listens(int port) {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
            return socket.isConnected();
        } catch (IOException notYet) {
            return false;
        }
    }
}
