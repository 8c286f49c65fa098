package dev.feedgate.auth.keystone;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.config.KeystoneSettings;
import dev.feedgate.remote.JsonClient.Answer;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What differs between the versions of Keystone's API. Reading an answer that makes no sense throws. */
sealed interface KeystoneApi permits ApiV3, ApiV2 {
    /** A request to Keystone: a POST if it has a body. */
    record Call(
            String path,
            Map<String, String> headers,
            @Nullable JsonNode body) {}

    /** False if Keystone cannot have issued this token, or could mistake it for something other than a credential. */
    boolean couldHaveIssued(String token);

    Call logIn(KeystoneSettings settings);

    /** The token that a log-in has issued. */
    String issued(Answer answer);

    /** The user in the description of a token; empty if it names none. */
    String userId(JsonNode body);

    Call validate(String serviceToken, String token);

    Identity identity(String token, JsonNode body);

    static KeystoneApi of(KeystoneSettings.Version version) {
        return version == KeystoneSettings.Version.V3 ? new ApiV3() : new ApiV2();
    }
}
