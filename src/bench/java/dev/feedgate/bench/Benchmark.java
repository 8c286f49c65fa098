package dev.feedgate.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine;

/** Runs the chosen scenarios one after another, and reports. */
public final class Benchmark {
    private Benchmark() {}

    public static void main(String[] arguments) {
        Locale.setDefault(Locale.ROOT);
        Options options = new Options();
        try {
            CommandLine command = new CommandLine(options).setCaseInsensitiveEnumValuesAllowed(true);
            if (CommandLine.printHelpIfRequested(command.parseArgs(arguments))) {
                return;
            }
            options.validate();
            System.exit(run(options, List.of(arguments)) ? 0 : 1);
        } catch (IOException | RuntimeException failure) {
            System.err.println("The benchmark could not run: " + failure.getMessage());
            System.exit(2);
        }
    }

    private static boolean run(Options options, List<String> arguments) throws IOException {
        Files.createDirectories(options.output());
        String tools = Wrk.version(options) + ", " + Pgbench.version(options);
        Postgres postgres = Postgres.start(options);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            ProcessHandle.current().children().forEach(ProcessHandle::destroyForcibly);
            postgres.close();
        }));
        Rig rig = new Rig(options, postgres);
        Report report = new Report(options, arguments, tools, postgres.describe());
        for (Scenario scenario : options.selected()) {
            System.out.println(scenario);
            try {
                report.add(scenario.measure(rig));
            } catch (RuntimeException | AssertionError failure) {
                System.out.println("  FAILED: " + failure);
                report.addFailure(scenario, failure);
            }
            report.save();
        }
        rig.dropScratch();
        System.out.println("\n" + report.markdown() + "\nSaved in " + options.output());
        return !report.hasFailures();
    }
}
