package dev.feedgate.source.keycloak;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.feedgate.source.Change;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class RepresentationTest {
    @Test
    void aUserIsDisabledHoweverManyOtherValuesTheEventHolds() {
        String dense = "{\"a\": [" + "{},".repeat(1_300_000) + "1], \"username\": null, \"enabled\": false,"
                + " \"attributes\": {\"enabled\": true}}";

        Meaning meaning = AdminEvents.meaning(
                JsonNodeFactory.instance
                        .objectNode()
                        .put("operationType", "UPDATE")
                        .put("resourceType", "USER")
                        .put("resourcePath", "users/u")
                        .put("representation", dense),
                Instant.EPOCH);

        assertThat(((Meaning.Complete) meaning).change().kind()).isEqualTo(Change.Kind.USER_DISABLED);
    }
}
