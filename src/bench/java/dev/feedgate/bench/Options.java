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
            "  src/bench/run --beside release.jar",
            "  src/bench/run --no-build checks --jfr"
        })
final class Options {
    private static final Path ROOT = Path.of(System.getProperty("bench.root", "."));

    final Image image = Image.read(ROOT.resolve("Dockerfile"));

    @Parameters(
            paramLabel = "SCENARIO",
            description = "Any of ${COMPLETION-CANDIDATES}. Without one: all but soak.",
            showDefaultValue = Visibility.NEVER)
    List<Scenario> scenarios = new ArrayList<>();

    @Option(
            names = "--beside",
            paramLabel = "JAR",
            description = "Another gateway, which takes turns with this one in every row that it supports.")
    @Nullable
    Path beside;

    @Option(names = "--seconds", description = "Length of one measurement.")
    int seconds = 4;

    @Option(names = "--rounds", description = "Measurements of each side.")
    int rounds = 3;

    @Option(names = "--warm-up", description = "Seconds of load on a new pod first. A warm one gets a quarter.")
    int warmUp = 20;

    @Option(
            names = "--entries",
            description = "Size of the log. The small log has a tenth, and 50 or more for each tenant.")
    int entries = 1_000_000;

    @Option(names = "--tenants", description = "Default: one for each 1,000 entries, up to 1,000.")
    @Nullable
    Integer tenants;

    @Option(names = "--events", description = "Events a second during polls, head and checks.")
    int events = 100;

    @Option(names = "--tokens", description = "Distinct tokens in checks and unseen.")
    int tokens = 10_000;

    @Option(
            names = "--readers",
            description =
                    "Waiting readers in delivery. Streams and longpolls have 90%%, 20%% and 5%% of them, and the soak 20%%.")
    int readers = 10_000;

    @Option(names = "--soak-seconds", description = "Length of the soak, which is reported in tenths.")
    int soakSeconds = 600;

    @Option(names = "--format", description = "What is published and read: ${COMPLETION-CANDIDATES}.")
    Format format = Format.XML;

    @Option(
            names = "--jvm",
            paramLabel = "FLAG",
            description =
                    "A further flag for the current jar's pods. {name} becomes the process's name. They run in the output folder.")
    List<String> jvmFlags = new ArrayList<>();

    @Option(
            names = "--jfr",
            description = "Record the current jar's pod after its warm-up, as SCENARIO.jfr in the output folder.")
    boolean jfr;

    @Option(
            names = "--set",
            paramLabel = "KEY=VALUE",
            description = "A setting of the current jar, such as database.readConnections=4.")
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
                tenants() >= 1 && tenants() <= Math.min(1000, entries / 100),
                "--tenants must be from 1 to 1,000, with 100 entries or more for each");
        Check.that(events >= 0 && events <= 1000, "--events must be from 0 to 1,000");
        Check.that(tokens >= 200 && tokens <= 100_000, "--tokens must be from 200 to 100,000");
        Check.that(beside == null || Files.isRegularFile(beside), "there is no jar at %s", String.valueOf(beside));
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

    int fewerEntries() {
        return Math.max(entries / 10, 50 * tenants());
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
