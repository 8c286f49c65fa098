package dev.feedgate.bench;

import static java.util.Objects.requireNonNullElse;

import dev.feedgate.format.Format;
import dev.feedgate.support.Client;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Visibility;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The command line. */
@Command(
        name = "src/bench/run",
        description = "Measures the packaged gateway against baselines, on loopback and a PostgreSQL of its own.",
        sortOptions = false,
        showDefaultValues = true,
        usageHelpWidth = 110,
        footer = {
            "%nExits with 1 if an answer was wrong. A missed target is reported, and is no failure.",
            "%nExamples:",
            "  src/bench/run",
            "  src/bench/run soak",
            "  src/bench/run --no-build polls head --rounds 5",
            "  src/bench/run pages --jvm=-XX:StartFlightRecording=settings=profile,filename={name}.jfr"
        })
final class Options {
    private static final Path ROOT = Path.of(System.getProperty("bench.root", "."));

    @Parameters(
            paramLabel = "SCENARIO",
            description = "Any of ${COMPLETION-CANDIDATES}. Without one: all but soak.",
            showDefaultValue = Visibility.NEVER)
    List<Scenario> scenarios = new ArrayList<>();

    @Option(names = "--seconds", description = "Length of one measurement; delivery takes three times that.")
    int seconds = 5;

    @Option(names = "--rounds", description = "Measurements of each side.")
    int rounds = 5;

    @Option(
            names = "--warm-up",
            description = "Seconds of load on each JVM first. On two cores the JIT needs about 30.")
    int warmUp = 35;

    @Option(names = "--entries", description = "Size of the log. The small log has a tenth.")
    int entries = 1_000_000;

    @Option(names = "--tenants", description = "Default: one for each 1,000 entries, up to 1,000.")
    @Nullable
    Integer tenants;

    @Option(names = "--events", description = "Events a second during polls and head.")
    int events = 100;

    @Option(names = "--readers", description = "Waiting readers in delivery; the soak has a fifth.")
    int readers = 10_000;

    @Option(names = "--soak-seconds", description = "Length of the soak, which is reported in tenths.")
    int soakSeconds = 600;

    @Option(names = "--format", description = "What is published and read: ${COMPLETION-CANDIDATES}.")
    Format format = Format.XML;

    @Option(
            names = "--jvm",
            paramLabel = "FLAG",
            description =
                    "A further flag for the pods and the bare server. {name} becomes the process's name. They run in the output folder.")
    List<String> jvmFlags = new ArrayList<>();

    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            description = "A gateway setting, such as database.readConnections=4.")
    Map<String, String> settings = new LinkedHashMap<>();

    @Option(
            names = "--postgres",
            paramLabel = "KEY=VALUE",
            description = "A PostgreSQL setting, such as shared_buffers=4GB.")
    Map<String, String> postgres = new LinkedHashMap<>();

    @Option(names = "--jar", description = "The gateway to measure.")
    Path jar = ROOT.resolve("target/feedgate.jar");

    @Option(names = "--work", description = "Keeps the loaded logs between runs. A full run needs about 15 GB.")
    Path work = ROOT.resolve("target/bench");

    @Option(
            names = "--out",
            description = "Receives results.md, results.svg and the logs. Default: out in the work folder.")
    @Nullable
    Path out;

    @Option(
            names = "--reload",
            description = "Load the logs anew, as is needed when the schema or the stored form has changed.")
    boolean reload;

    @Option(names = "--no-build", description = "Skip Maven, and use what was last built.")
    boolean noBuild;

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            description = "Show this help.")
    boolean help;

    void validate() {
        Check.that(seconds >= 1 && rounds >= 1 && warmUp >= 1, "--seconds, --rounds and --warm-up must be 1 or more");
        Check.that(entries >= 20_000 && entries <= 100_000_000, "--entries must be from 20,000 to 100,000,000");
        Check.that(
                tenants() >= 1 && tenants() <= Math.min(1000, entries / 25),
                "--tenants must be from 1 to 1,000, with 25 entries or more for each");
        Check.that(events >= 0 && events <= 1000, "--events must be from 0 to 1,000");
        Check.that(readers >= 10, "--readers must be 10 or more");
        Check.that(soakSeconds >= 10, "--soak-seconds must be 10 or more");
        Check.that(Files.isRegularFile(jar), "there is no jar at %s", jar);
    }

    /** In the order of {@link Scenario}, however they were named. */
    List<Scenario> selected() {
        return Stream.of(Scenario.values())
                .filter(scenario -> scenarios.isEmpty() ? scenario != Scenario.SOAK : scenarios.contains(scenario))
                .toList();
    }

    int tenants() {
        return requireNonNullElse(tenants, Math.min(1000, entries / 1000));
    }

    Path output() {
        return requireNonNullElse(out, work.resolve("out")).toAbsolutePath();
    }

    Path script(String name) {
        return ROOT.resolve("src/bench/wrk").resolve(name).toAbsolutePath();
    }

    String mediaType() {
        return format == Format.XML ? Client.XML : Client.JSON;
    }
}
