package dev.feedgate.bench;

import dev.feedgate.support.Program;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Starts the benchmark's processes, in the output folder and with their output in files there. */
final class Processes {
    private Processes() {}

    /** Runs Java as the image does, with further flags. */
    static Program java(
            Options options, String name, List<String> flags, Map<String, String> environment, String... arguments) {
        List<String> command = new ArrayList<>(List.of(jdkTool("java")));
        command.addAll(options.image.jvmFlags());
        flags.forEach(flag -> command.add(flag.replace("{name}", name)));
        command.addAll(List.of(arguments));
        Map<String, String> variables = new HashMap<>(options.image.environment());
        variables.putAll(environment);
        return start(options, name, command, variables);
    }

    static String jdkTool(String name) {
        return Path.of(System.getProperty("java.home"), "bin", name).toString();
    }

    /** Runs a tool that must succeed within about this many seconds, and returns all its output. */
    static String run(Options options, List<String> command, Map<String, String> environment, int seconds) {
        String name = Path.of(command.get(0)).getFileName().toString();
        try (Program tool = start(options, name, command, environment)) {
            int exit = tool.process()
                    .onExit()
                    .orTimeout(seconds + 120L, TimeUnit.SECONDS)
                    .join()
                    .exitValue();
            Check.that(exit == 0, "%s exited with %d: %s", name, exit, tool.err());
            return tool.out() + tool.err();
        }
    }

    static Program start(Options options, String name, List<String> command, Map<String, String> environment) {
        Path out = options.output().resolve(name + ".log");
        Path err = options.output().resolve(name + ".err");
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(options.output().toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        // These could point a pod at somebody's own database.
        builder.environment().keySet().removeIf(key -> key.startsWith("FEEDGATE_"));
        builder.environment().putAll(environment);
        try {
            return new Program(builder.start(), out, err);
        } catch (IOException e) {
            throw new UncheckedIOException("cannot start " + command.get(0) + "; is it installed?", e);
        }
    }

    /** Writes a file for a process to read. */
    static Path write(Options options, String name, String text) {
        try {
            return Files.writeString(options.output().resolve(name), text);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The number after a label in one of Linux's status files, which give sizes in KiB. */
    static double mebibytes(Path status, String label) {
        return Double.parseDouble(field(status, label).replace(" kB", "")) / 1024;
    }

    static String field(Path status, String label) {
        try {
            return Files.readAllLines(status).stream()
                    .filter(line -> line.startsWith(label))
                    .map(line -> line.substring(line.indexOf(':') + 1).strip())
                    .findFirst()
                    .orElse("unknown");
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static void pause(Duration time) {
        try {
            TimeUnit.NANOSECONDS.sleep(time.toNanos());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new IllegalStateException(e);
        }
    }
}
