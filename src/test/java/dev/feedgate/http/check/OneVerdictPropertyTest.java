package dev.feedgate.http.check;

import static dev.feedgate.support.TestIssuer.check;
import static dev.feedgate.support.TestIssuer.sign;
import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.support.Answer;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/** The check, introspection and explain agree about every token, and explain names the entry that revoked it. */
class OneVerdictPropertyTest {
    private static final List<String> CHECKS = List.of("plain", "asking", "bound");

    /** Each flaw is a claim with a value that changes or may change the verdict. */
    private static final List<JsonObject> FLAWS = Stream.of(
                    "{'exp':1}",
                    "{'nbf':9e9}",
                    "{'iat':1}",
                    "{'aud':'billing-api'}",
                    "{'aud':null}",
                    "{'sub':null}",
                    "{'typ':'ID'}",
                    "{'cnf':{}}",
                    "{'events':{}}",
                    "{'iss':'https://other.example.com'}",
                    "{'active':false}",
                    "{'scope':['a',1]}")
            .map(json -> new JsonObject(json.replace('\'', '"')))
            .toList();

    @Property(seed = "4410", tries = 1, shrinking = ShrinkingMode.OFF)
    void theThreeRoutesGiveOneVerdict(@ForAll Random random) {
        Set<Integer> seen = new HashSet<>();
        try (TestIssuer issuer = new TestIssuer();
                TestPod pod = issuer.trustedBy(TestPod.onNewDatabase())
                        .with(
                                "checks",
                                List.of(
                                        issuer.plainCheck("plain"),
                                        issuer.askingCheck("asking", "10m"),
                                        issuer.askingCheck("bound", "10m").put("boundTokens", true)))
                        .start()) {
            check(pod, "plain", issuer.token()).expect(200);
            for (int i = 0; i < 150; i++) {
                JsonObject claims =
                        issuer.claims().put("iat", Instant.now().getEpochSecond() - (random.nextBoolean() ? 5 : 1200));
                String session = claims.getString("sid");
                if (random.nextBoolean()) {
                    claims.mergeIn(FLAWS.get(random.nextInt(FLAWS.size())));
                }
                String token = token(issuer, claims, random);
                List<String> cause = random.nextInt(4) == 0
                        ? pod.publish(TestEvent.revocation("SESSION", session, Instant.now()))
                        : List.of();
                issuer.away = random.nextInt(8) == 0;
                seen.add(compare(pod, CHECKS.get(random.nextInt(CHECKS.size())), token, cause));
            }
        }
        assertThat(seen).containsExactlyInAnyOrder(200, 401, 503);
    }

    private static String token(TestIssuer issuer, JsonObject claims, Random random) {
        return switch (random.nextInt(8)) {
            case 0, 1 -> issuer.opaque(claims);
            case 2 -> issuer.lightweight(claims);
            case 3 -> sign(claims);
            case 4 -> sign(claims) + "AAAA";
            default -> issuer.activate(sign(claims), claims);
        };
    }

    private static int compare(TestPod pod, String name, String token, List<String> cause) {
        Answer check = check(pod, name, token);
        Answer introspection = pod.introspect(name, token);
        JsonObject explanation = pod.explain(name, token).expect(200).json();

        assertThat(explanation.getInteger("status")).isEqualTo(check.status());
        if (check.status() == 200) {
            assertThat(cause).isEmpty();
            assertThat(introspection.expect(200).json().getValue("active")).isEqualTo(true);
            assertThat(introspection.json().getString("sub")).isEqualTo(check.header("X-User-Id"));
            assertThat(explanation.getJsonObject("names").getJsonArray("user"))
                    .containsExactly(check.header("X-User-Id"));
        } else {
            assertThat(explanation.getString("reason")).isEqualTo(check.error(check.status()));
            if (check.status() == 401) {
                assertThat(introspection.expect(200).text()).isEqualTo("{\"active\":false}");
            } else {
                introspection.error(503);
            }
        }
        boolean byTheFeed = explanation.getString("reason").endsWith("it has been revoked");
        assertThat(explanation.getJsonArray("revokedBy")).containsExactlyElementsOf(byTheFeed ? cause : List.of());
        return check.status();
    }
}
