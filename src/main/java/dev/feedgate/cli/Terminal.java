package dev.feedgate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.regex.Pattern;

/** A command's environment and standard streams. Whatever it prints is UTF-8, and cannot steer a terminal. */
final class Terminal {
    /** Control characters, line separators, and the marks that reorder text. */
    private static final Pattern UNSAFE =
            Pattern.compile("[\\p{Cc}\\p{Zl}\\p{Zp}\\x{202A}-\\x{202E}\\x{2066}-\\x{2069}]");

    final Map<String, String> environment;
    final InputStream in;
    final OutputStream out;
    private final PrintStream err;
    private final BooleanSupplier interactive;
    private int progressLength;

    /** @param interactive whether standard error is a terminal */
    Terminal(
            Map<String, String> environment,
            InputStream in,
            OutputStream out,
            OutputStream err,
            BooleanSupplier interactive) {
        this.environment = environment;
        this.in = in;
        this.out = out;
        this.err = new PrintStream(err, true, UTF_8);
        this.interactive = interactive;
    }

    /** Writes standard output to its file descriptor, because {@code System.out} would hide a failed write. */
    static Terminal ofProcess() {
        return new Terminal(
                System.getenv(),
                System.in,
                new FileOutputStream(FileDescriptor.out),
                System.err,
                Terminal::errIsTerminal);
    }

    /** When this returns, the lines have left the process. */
    void print(List<String> lines) {
        StringBuilder text = new StringBuilder();
        lines.forEach(line -> text.append(safe(line)).append('\n'));
        try {
            out.write(text.toString().getBytes(UTF_8));
            out.flush();
        } catch (IOException e) {
            throw String.valueOf(e.getMessage()).contains("Broken pipe")
                    ? new Failure(Exit.OUTPUT_CLOSED, "standard output is closed")
                    : Failure.cannot("write to standard output", e);
        }
    }

    void print(String line) {
        print(List.of(line));
    }

    /** One line on standard error. */
    synchronized void tell(String message) {
        progress("");
        err.println("feedgate: " + safe(message));
    }

    boolean isInteractive() {
        return interactive.getAsBoolean();
    }

    /** Replaces the last progress line; an empty one clears it. */
    synchronized void progress(String line) {
        if (progressLength > 0) {
            err.print("\r" + " ".repeat(progressLength) + "\r");
        }
        err.print(line);
        err.flush();
        progressLength = line.length();
    }

    /**
     * Escapes the characters that could steer a terminal. The escapes are those of JSON, so a line of JSON keeps its
     * value.
     */
    private static String safe(String text) {
        return UNSAFE.matcher(text)
                .replaceAll(found -> "\\\\u%04x".formatted((int) found.group().charAt(0)));
    }

    /**
     * Whether standard error is a terminal. {@code System.console()} cannot tell, because it looks only at standard
     * input and output, which may be pipes.
     */
    private static boolean errIsTerminal() {
        try {
            return new ProcessBuilder("/bin/sh", "-c", "test -t 2")
                            .redirectError(ProcessBuilder.Redirect.INHERIT)
                            .start()
                            .onExit()
                            .join()
                            .exitValue()
                    == 0;
        } catch (IOException noShell) {
            return false;
        }
    }
}
