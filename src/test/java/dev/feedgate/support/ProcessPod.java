package dev.feedgate.support;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A real gateway in a process of its own, and a client of it. */
public final class ProcessPod extends Client implements AutoCloseable {
    private static final Pattern PORTS = Pattern.compile("Listening on [\\d.]+:(\\d+), admin on [\\d.]+:(\\d+)");

    private final Program program;

    private ProcessPod(Program program, Matcher ports) {
        super(Integer.parseInt(ports.group(1)), Integer.parseInt(ports.group(2)));
        this.program = program;
    }

    static ProcessPod start(PodBuilder settings, Path folder) throws IOException {
        Path config = Files.writeString(Files.createTempFile(folder, "feedgate", ".yaml"), settings.yaml());
        Program program = Program.start(folder, Map.of(), "serve", "--config", config.toString());
        try {
            ProcessPod pod = new ProcessPod(program, program.awaitOutput(PORTS));
            pod.awaitReady();
            return pod;
        } catch (RuntimeException | AssertionError e) {
            program.close();
            throw e;
        }
    }

    public Program program() {
        return program;
    }

    @Override
    public void close() {
        program.close();
    }
}
