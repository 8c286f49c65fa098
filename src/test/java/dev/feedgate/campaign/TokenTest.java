package dev.feedgate.campaign;

import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.campaign.Token.Ending;
import dev.feedgate.campaign.Token.Expected;
import io.vertx.core.json.JsonObject;
import org.junit.jupiter.api.Test;

/** The campaign's rule for checks allows what the contract allows, and not a millisecond more. */
class TokenTest {
    private final Token token = new Token("token", JsonObject.of("iat", 0), false);

    @Test
    void aTokenThatNothingEndedPassesUntilItMayBeTooOld() {
        assertThat(token.expected(CheckKind.PLAIN, 0, 9999)).isEqualTo(Expected.PASS);
        assertThat(token.expected(CheckKind.PLAIN, 0, 10_000)).isEqualTo(Expected.EITHER);
        assertThat(at(CheckKind.PLAIN, 40_000)).isEqualTo(Expected.EITHER);
        assertThat(at(CheckKind.PLAIN, 40_001)).isEqualTo(Expected.REFUSAL_AS_TOO_OLD);
    }

    @Test
    void aRevocationHasASecondAndTheChecksStaleFor() {
        token.beginEnding(Ending.REVOKED);
        assertThat(at(CheckKind.PLAIN, 5000)).isEqualTo(Expected.EITHER);
        token.finishEnding(5000);
        assertLastPass(CheckKind.PLAIN, 6000);
        assertLastPass(CheckKind.ASKING, 6000);
        assertLastPass(CheckKind.STALE, 7000);
    }

    @Test
    void aSilentEndingCountsOnlyWhereTheIssuerIsAsked() {
        token.beginEnding(Ending.SILENT);
        token.finishEnding(5000);
        assertLastPass(CheckKind.ASKING, 7000);
        assertLastPass(CheckKind.ASKING_STALE, 8000);
        assertThat(at(CheckKind.PLAIN, 9000)).isEqualTo(Expected.PASS);
    }

    private void assertLastPass(CheckKind check, long time) {
        assertThat(at(check, time)).isEqualTo(Expected.EITHER);
        assertThat(at(check, time + 1)).isEqualTo(Expected.REFUSAL_AS_ENDED);
    }

    private Expected at(CheckKind check, long time) {
        return token.expected(check, time, time);
    }
}
