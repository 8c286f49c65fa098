package dev.feedgate.bench;

import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The results as Markdown, with all that is needed to judge and repeat them. */
final class Report {
    private final Options options;
    private final String setUp;
    private final List<Result> results = new ArrayList<>();
    private final StringJoiner times = new StringJoiner(", ", "- Time taken, with loading: ", "");
    private final List<String> failures = new ArrayList<>();

    Report(Options options, List<String> arguments, String tools, String postgres) {
        this.options = options;
        this.setUp = """
                - Command: `%s`
                - Machine: %d cores (%s) and %.0f GiB, shared by the load, the gateway and the database
                - Disk: writing 8 kB and syncing them takes %d µs
                - Gateway: the packaged jar on Java %s with the image's flags, `%s`; limiter and metrics on
                - Database: %s
                - Log: %,d entries, each a live revocation, over %,d tenants, published and read as %s, without gzip; polls and head pages use %,d, and delivery, streams, long polls, scaling out and publishing start empty
                - Load: %s, with %d threads and %d connections unless stated
                - Figures: the median (lowest–highest) of %d rounds of %d s, taken in turns whose order alternates, after \
                %d s of load on a new pod, or a quarter of that on one that is warm from other work""".formatted(
                        ("src/bench/run " + String.join(" ", arguments)).strip(),
                        Runtime.getRuntime().availableProcessors(),
                        Processes.field(Path.of("/proc/cpuinfo"), "model name"),
                        Processes.mebibytes(Path.of("/proc/meminfo"), "MemTotal") / 1024,
                        Disk.syncMicros(options.work),
                        System.getProperty("java.version"),
                        Stream.concat(options.image.jvmFlags().stream(), options.jvmFlags.stream())
                                .collect(Collectors.joining(" ")),
                        postgres,
                        options.entries,
                        options.tenants(),
                        options.format,
                        options.fewerEntries(),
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

    void addTime(Scenario scenario, Duration time) {
        times.add(scenario + " " + time.toSeconds() + " s");
    }

    boolean hasFailures() {
        return !failures.isEmpty();
    }

    void save() {
        Processes.write(options, "results.md", markdown());
        Processes.write(options, "results.svg", Chart.svg(results));
    }

    String markdown() {
        List<String> blocks = new ArrayList<>(List.of("## Results", table()));
        blocks.addAll(failures);
        results.stream()
                .filter(result -> hadTooFewEvents(result.gateway()) || hadTooFewEvents(result.beside()))
                .forEach(result -> blocks.add("**" + result.work()
                        + ":** under 95% of the events were stored on time, which makes the work lighter."));
        blocks.addAll(List.of("## Set-up", setUp + "\n" + times, "## Method"));
        results.forEach(result -> blocks.add("**" + result.work() + ".** " + result.method()));
        StringJoiner details =
                new StringJoiner("\n").add("| Work | Side | Medians |").add("|---|---|---|");
        for (Result result : results) {
            Stream.of(result.gateway(), result.baseline(), result.beside())
                    .filter(side -> side != null && !side.details().isEmpty())
                    .distinct()
                    .forEach(side -> details.add(line(List.of(result.work(), side.name(), side.details()))));
        }
        blocks.addAll(List.of("## Also seen", details.toString()));
        return String.join("\n\n", blocks) + "\n";
    }

    private static boolean hadTooFewEvents(@Nullable Series side) {
        return side != null
                && side.readings().get(0).details().containsKey(SteadyPublisher.ON_TIME)
                && side.detail(SteadyPublisher.ON_TIME, "%").median() < 95;
    }

    private String table() {
        String heading = "| Work | Gateway | Baseline | Ratio | Target | Met |";
        String alignment = "|---|--:|--:|--:|--:|---|";
        if (options.beside != null) {
            heading += " Beside it: %1$s | Ratio to %1$s |"
                    .formatted(Jar.beside(options.beside).name());
            alignment += "--:|--:|";
        }
        return Stream.concat(Stream.of(heading, alignment), results.stream().map(this::row))
                .collect(Collectors.joining("\n"));
    }

    private String row(Result result) {
        Series baseline = result.baseline();
        Series beside = result.beside();
        List<String> cells =
                new ArrayList<>(List.of(result.work(), result.gateway().summary()));
        cells.add(baseline == null ? "" : baseline.name() + ": " + baseline.summary());
        cells.add(baseline == null ? "" : ratio(result.score()));
        if (result.target() == null) {
            cells.addAll(List.of("", ""));
        } else {
            cells.add(
                    result.target() + (baseline == null ? " " + result.gateway().unit() : ""));
            cells.add(result.isMet() ? "yes" : "**no**");
        }
        if (beside != null) {
            String flag =
                    result.isWorseThanBeside() ? ", **over %.0f%% worse**".formatted(100 * result.tolerance()) : "";
            cells.addAll(List.of(beside.summary(), ratio(result.ratioToBeside()) + flag));
        } else if (options.beside != null) {
            cells.addAll(List.of("", ""));
        }
        return line(cells);
    }

    private static String ratio(double value) {
        return (value < 0.1 ? "%.3f" : "%.2f").formatted(value);
    }

    private static String line(List<String> cells) {
        return "| " + String.join(" | ", cells) + " |";
    }
}
