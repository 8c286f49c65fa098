package dev.feedgate.campaign;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

class CampaignTest {
    @Test
    @Timeout(value = 10, unit = TimeUnit.MINUTES)
    void everyKindOfFaultBreaksNoPromise(@TempDir Path folder) throws IOException, SQLException {
        Campaign.Plan plan = new Campaign.Plan(1, 10_000, Schedule.FAULTS_FOR_ALL, Duration.ofMinutes(6));
        try (Campaign campaign = new Campaign(plan, folder)) {
            assertThat(campaign.run()).hasToString("none");
        }
    }
}
