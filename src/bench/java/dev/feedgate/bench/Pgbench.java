package dev.feedgate.bench;

import dev.feedgate.config.DatabaseUrl;
import dev.feedgate.support.Program;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Load from pgbench, with prepared statements. Any error ends the run. */
record Pgbench(
        Options options,
        Database database,
        int connections,
        Map<String, String> session,
        Map<String, Object> variables) {
    /** New sessions are slow until they have planned and touched their memory, so their first seconds do not count. */
    private static final int RAMP_SECONDS = 2;

    private static final int PATIENCE_SECONDS = 120;
    private static final Pattern PROGRESS = Pattern.compile("progress: ([\\d.]+) s, ([\\d.]+) tps");

    private record Progress(double time, double perSecond) {}

    static String version(Options options) {
        return Processes.run(options, List.of("pgbench", "--version"), Map.of(), 0)
                .replaceFirst("(?s).*?(\\d[\\d.]+).*", "pgbench $1");
    }

    /** Goes by pgbench's progress reports, which begin only when it has connected, and stops it after enough. */
    double perSecond(String script, int seconds) {
        int limit = seconds + PATIENCE_SECONDS;
        List<String> command = command(script, "--client=" + connections, "--time=" + limit, "--progress=1");
        try (Program pgbench = Processes.start(options, "pgbench", command, environment())) {
            while (progress(pgbench).size() < RAMP_SECONDS + seconds
                    && pgbench.process().isAlive()) {
                Processes.pause(Duration.ofMillis(250));
            }
            Check.that(
                    pgbench.process().isAlive() && !pgbench.err().contains("error"),
                    "pgbench failed: %s",
                    pgbench.err());
            List<Progress> reports = progress(pgbench);
            double transactions = 0;
            for (int i = RAMP_SECONDS; i < reports.size(); i++) {
                transactions += reports.get(i).perSecond()
                        * (reports.get(i).time() - reports.get(i - 1).time());
            }
            return transactions
                    / (reports.get(reports.size() - 1).time()
                            - reports.get(RAMP_SECONDS - 1).time());
        }
    }

    void repeat(String script, int times) {
        Processes.run(options, command(script, "--client=1", "--transactions=" + times), environment(), 0);
    }

    private static List<Progress> progress(Program pgbench) {
        return PROGRESS.matcher(pgbench.err())
                .results()
                .map(line -> new Progress(Double.parseDouble(line.group(1)), Double.parseDouble(line.group(2))))
                .toList();
    }

    private List<String> command(String script, String... arguments) {
        List<String> command = new ArrayList<>(List.of(
                "pgbench",
                "--no-vacuum",
                "--protocol=prepared",
                "--jobs=" + Rig.LOAD_THREADS,
                "--file=" + Processes.write(options, "pgbench.sql", script)));
        variables.forEach((name, value) -> command.add("--define=" + name + "=" + value));
        command.addAll(List.of(arguments));
        return command;
    }

    private Map<String, String> environment() {
        DatabaseUrl server = database.server();
        String settings = session.entrySet().stream()
                .map(setting ->
                        "-c " + setting.getKey() + "=" + setting.getValue().replace(" ", "\\ "))
                .collect(Collectors.joining(" "));
        return Map.of(
                "PGHOST", server.host(),
                "PGPORT", String.valueOf(server.port()),
                "PGUSER", server.user(),
                "PGPASSWORD", server.password(),
                "PGDATABASE", database.name(),
                "PGOPTIONS", settings);
    }
}
