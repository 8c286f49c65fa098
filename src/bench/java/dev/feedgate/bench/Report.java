package dev.feedgate.bench;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The results as Markdown, with all that is needed to judge and repeat them. */
final class Report {
    private final Options options;
    private final String setUp;
    private final List<Result> results = new ArrayList<>();
    private final List<String> failures = new ArrayList<>();

    Report(Options options, List<String> arguments, String tools, String postgres) {
        this.options = options;
        this.setUp = """
                - Command: `%s`
                - Machine: %d cores (%s) and %.0f GiB, shared by the load, the gateway and the database
                - Disk: writing 8 kB and syncing them takes %d µs
                - Gateway: the packaged jar on Java %s with `%s`; static tokens, limiter and metrics on
                - Database: %s
                - Log: %,d entries of all six types over %,d tenants, published and read as %s, without gzip
                - Load: %s, with %d threads and %d connections unless stated
                - Figures: the median (lowest–highest) of %d rounds of %d s, taken in turns with the baseline, on a \
                new pod after %d s of warm-up""".formatted(
                        ("src/bench/run " + String.join(" ", arguments)).strip(),
                        Runtime.getRuntime().availableProcessors(),
                        Processes.field(Path.of("/proc/cpuinfo"), "model name"),
                        Processes.mebibytes(Path.of("/proc/meminfo"), "MemTotal") / 1024,
                        Disk.syncMicros(options.work),
                        System.getProperty("java.version"),
                        Stream.concat(Processes.MEMORY.stream(), options.jvmFlags.stream())
                                .collect(Collectors.joining(" ")),
                        postgres,
                        options.entries,
                        options.tenants(),
                        options.format,
                        tools,
                        Rig.LOAD_THREADS,
                        Rig.CONNECTIONS,
                        options.rounds,
                        options.seconds,
                        options.warmUp);
    }

    void add(List<Result> measured) {
        results.addAll(measured);
    }

    void addFailure(Scenario scenario, Throwable failure) {
        failures.add("**" + scenario + " failed, and has no figure:** " + failure.getMessage());
    }

    boolean hasFailures() {
        return !failures.isEmpty();
    }

    void save() {
        Processes.write(options, "results.md", markdown());
        Processes.write(options, "results.svg", Chart.svg(results));
    }

    String markdown() {
        StringJoiner table = new StringJoiner("\n")
                .add("| Work | Gateway | Baseline | Ratio | Target | Met |")
                .add("|---|--:|--:|--:|--:|---|");
        results.forEach(result -> table.add(row(result)));
        List<String> blocks = new ArrayList<>(List.of("## Results", table.toString()));
        blocks.addAll(failures);
        blocks.addAll(List.of("## Set-up", setUp, "## Method"));
        for (Result result : results) {
            blocks.add("**" + result.work() + ".** " + result.method());
            blocks.add(Stream.of(result.gateway(), result.baseline())
                    .filter(side -> side != null && !side.details().isEmpty())
                    .map(side -> "- " + side.name() + ": " + side.details())
                    .collect(Collectors.joining("\n")));
        }
        blocks.removeIf(String::isEmpty);
        return String.join("\n\n", blocks) + "\n";
    }

    private static String row(Result result) {
        Series baseline = result.baseline();
        return "| %s | %s | %s | %s | %s | %s |"
                .formatted(
                        result.work(),
                        result.gateway().summary(),
                        baseline == null ? "" : baseline.name() + ": " + baseline.summary(),
                        baseline == null ? "" : "%.2f".formatted(result.score()),
                        result.target()
                                + (baseline == null ? " " + result.gateway().unit() : ""),
                        result.isMet() ? "yes" : "**no**");
    }
}
