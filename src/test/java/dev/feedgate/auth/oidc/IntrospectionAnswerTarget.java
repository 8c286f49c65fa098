package dev.feedgate.auth.oidc;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.config.BoundedJson;
import dev.feedgate.feed.Refusal;
import dev.feedgate.fuzz.FuzzTarget;
import dev.feedgate.remote.RemoteFailure;
import java.util.List;
import java.util.Optional;

/** The input is an issuer's answer about an opaque token. */
public final class IntrospectionAnswerTarget implements FuzzTarget {
    @Override
    public List<String> seeds() {
        return List.of("""
                {"active":true,"iss":"i","sub":"u","aud":["a"],"iat":1,"exp":9e9,"nbf":1,"token_type":"DPoP","cnf":{},
                 "token_use":"access","access":{"roles":"r"},"org":{"t":1}}""");
    }

    @Override
    public boolean accepts(byte[] input) {
        try {
            Optional<JsonNode> answer = IntrospectionClient.read(200, BoundedJson.parse(input));
            // The pod keeps an answer as text, and reads that again.
            answer.ifPresent(json -> JwtTarget.readAll(new TokenClaims(
                    JwtTarget.ISSUER, "opaque", null, Jwt.json(json.toString().getBytes(UTF_8)))));
            return answer.isPresent();
        } catch (BoundedJson.Unreadable | RemoteFailure | Refusal refused) {
            return false;
        }
    }
}
