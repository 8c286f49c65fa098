package dev.feedgate.auth;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.feedgate.auth.MockKeystone.User;
import dev.feedgate.support.Answer;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each client address may cause one call to Keystone here. */
class AddressLimitTest {
    private static final TestDatabase DATABASE = TestDatabase.create();

    @AutoClose
    private static final MockKeystone KEYSTONE = new MockKeystone("v3");

    @AutoClose
    private static final TestPod BEHIND_PROXY = trusting("127.0.0.1", "10.0.0.0/8", "fd00::/8");

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            192.0.2.1      | X-Forwarded-For | 192.0.2.1:4711
            192.0.2.2      | X-Forwarded-For | 198.51.100.9, 192.0.2.2
            192.0.2.3      | X-Forwarded-For | nonsense, 192.0.2.3, 10.1.2.3, fd00::7
            192.0.2.4      | X-Forwarded-For | ::ffff:192.0.2.4
            10.0.0.5       | X-Forwarded-For | 198.51.100.9, unknown, 10.0.0.5
            2001:db8:1::1  | X-Forwarded-For | [2001:db8:1::ffff]:80
            192.0.2.6      | Forwarded       | for=198.51.100.9, proto=https;For=192.0.2.6;by=10.0.0.1
            192.0.2.7      | Forwarded       | for="192.0.2.7:_hidden", for=10.9.9.9
            2001:db8:2::1  | Forwarded       | for="[2001:db8:2::1]:4711"
            """)
    void theClientIsTheLastHopThatIsNoTrustedProxy(String client, String header, String hops) {
        guess(BEHIND_PROXY, header, hops).expect(401);
        guess(BEHIND_PROXY, "X-Forwarded-For", client).expect(429);
    }

    @Test
    void aForwardedHeaderBesideXForwardedForIsTheClientsOwnWord() {
        guess(BEHIND_PROXY, "X-Forwarded-For", "192.0.2.20").expect(401);
        guess(BEHIND_PROXY, "X-Forwarded-For", "192.0.2.20", "Forwarded", "for=192.0.2.21")
                .expect(429);
    }

    @Test
    void theLimitIgnoresHeadersFromOthersIsForEachPodAndNeverSlowsAKnownToken() {
        try (TestPod pod = trusting("10.0.0.0/8")) {
            guess(BEHIND_PROXY).expect(401);
            User known = KEYSTONE.reader("t1");
            pod.get(FEED + "/t1", known.header()).expect(200);

            int calls = KEYSTONE.validated.size();
            Answer refused = guess(pod, "X-Forwarded-For", "192.0.2.30").expect(429);
            guess(pod, "Forwarded", "for=192.0.2.31").expect(429);
            assertThat(KEYSTONE.validated).hasSize(calls);
            assertThat(refused.header("RateLimit-Limit")).isEqualTo("1");
            assertThat(Integer.parseInt(refused.header("Retry-After"))).isBetween(900, 1000);

            pod.get(FEED).expect(200);
            pod.get(FEED + "/t1", known.header()).expect(200);
            pod.publish(TestEvent.trr(known.id()));
            await().untilAsserted(() -> {
                pod.get(FEED + "/t1", known.header()).expect(200);
                assertThat(KEYSTONE.validationsOf(known)).isGreaterThan(1);
            });
        }
    }

    private static TestPod trusting(String... proxies) {
        return KEYSTONE.trustedBy(TestPod.on(DATABASE))
                .with("http.trustedProxies", List.of(proxies))
                .with("limits.keystone", Map.of("perSecond", 0.001, "burst", 1))
                .start();
    }

    private static Answer guess(TestPod pod, String... headers) {
        Stream<String> token = Stream.of("X-Auth-Token", UUID.randomUUID().toString());
        return pod.get(FEED, Stream.concat(token, Stream.of(headers)).toArray(String[]::new));
    }
}
