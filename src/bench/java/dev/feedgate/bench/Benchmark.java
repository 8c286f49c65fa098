package dev.feedgate.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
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
        String tools = Wrk.version(options);
        Postgres postgres = Postgres.start(options);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> {
            ProcessHandle.current().children().forEach(ProcessHandle::destroyForcibly);
            postgres.close();
        }));
        Rig rig = new Rig(options, postgres);
        Report report = new Report(options, arguments, tools, postgres.describe());
        List<Scenario> scenarios = options.selected();
        for (int i = 0; i < scenarios.size(); i++) {
            Scenario scenario = scenarios.get(i);
            long began = System.nanoTime();
            boolean worked = measure(scenario, rig, report);
            if (!worked || i + 1 == scenarios.size() || scenarios.get(i + 1).group != scenario.group) {
                rig.clear();
            }
            report.addTime(scenario, Duration.ofNanos(System.nanoTime() - began));
            report.save();
        }
        System.out.println("\n" + report.markdown() + "\nSaved in " + options.output());
        return !report.hasFailures();
    }

    private static boolean measure(Scenario scenario, Rig rig, Report report) {
        System.out.println(scenario);
        rig.begin(scenario);
        try {
            List<Result> results = scenario.measure(rig);
            rig.requireHealthyPods();
            report.add(results);
            return true;
        } catch (RuntimeException | AssertionError failure) {
            System.out.println("  FAILED: " + failure);
            report.addFailure(scenario, failure);
            return false;
        }
    }
}
