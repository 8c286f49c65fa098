package dev.feedgate.campaign;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadLocalRandom;
import org.apache.commons.io.FileUtils;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "src/test/campaign",
        description =
                "Runs three pods under random faults, and checks what their clients saw. Exits with 1 on a finding.",
        showDefaultValues = true,
        sortOptions = false)
final class CampaignCommand implements Callable<Integer> {
    @Option(names = "--seed", description = "Fixes the faults and the entries' tenants; random unless given.")
    long seed = ThreadLocalRandom.current().nextInt(1_000_000);

    @Option(names = "--entries", description = "The least number of entries to publish.")
    int entries = 2_000_000;

    @Option(names = "--faults", description = "The least number of faults to cause.")
    int faults = 200;

    @Option(names = "--minutes", description = "After this many minutes it causes no more faults, and audits.")
    int minutes = 60;

    @Option(names = "--dir", description = "Where it makes its folder for the databases and the output of the pods.")
    Path dir = Path.of(System.getProperty("java.io.tmpdir"));

    @Option(names = "--no-build", description = "Uses the classes of the last run.")
    boolean noBuild;

    @Option(names = "--help", usageHelp = true, description = "Shows this.")
    boolean help;

    private volatile boolean passed;

    public static void main(String[] arguments) {
        // The embedded PostgreSQL logs an error for each server that was crashed.
        ((Logger) LoggerFactory.getLogger(EmbeddedPostgres.class)).setLevel(Level.OFF);
        System.exit(new CommandLine(new CampaignCommand()).execute(arguments));
    }

    @Override
    public Integer call() throws IOException, SQLException {
        if (entries < 1 || faults < 1 || minutes < 1) {
            System.err.println("--entries, --faults and --minutes are at least 1");
            return 2;
        }
        Path folder = Files.createTempDirectory(dir.toAbsolutePath(), "feedgate-campaign");
        System.out.println("Seed " + seed + ", in " + folder);
        Campaign campaign = new Campaign(new Campaign.Plan(seed, entries, faults, Duration.ofMinutes(minutes)), folder);
        Runtime.getRuntime().addShutdownHook(new Thread(() -> cleanUp(campaign, folder)));
        passed = campaign.run().isEmpty();
        return passed ? 0 : 1;
    }

    private void cleanUp(Campaign campaign, Path folder) {
        try {
            campaign.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            // A pod may be starting or frozen if the run was interrupted.
            ProcessHandle.current().children().forEach(ProcessHandle::destroyForcibly);
        }
        if (passed) {
            FileUtils.deleteQuietly(folder.toFile());
        } else {
            System.out.println("The output of the pods and the databases' files are kept in " + folder);
        }
    }
}
