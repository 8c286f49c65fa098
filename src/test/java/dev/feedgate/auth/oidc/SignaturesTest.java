package dev.feedgate.auth.oidc;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import com.nimbusds.jose.JWSAlgorithm;
import dev.feedgate.config.Settings;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestKey;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class SignaturesTest {
    private final Vertx vertx = Vertx.vertx();

    @AutoClose
    private final TestIssuer issuer = new TestIssuer();

    @AfterEach
    void close() {
        vertx.close().await();
    }

    @Test
    void aNewKeyUnderTheOldIdIsFetchedAsSoonAsThatIsAllowed() {
        TestKey old = TestKey.of("EdDSA");
        TestKey next = TestKey.of("EdDSA");
        Signatures signatures = trusting(old, Duration.ofSeconds(1));
        SigningKey first = signatures.verify(signature(old, "EdDSA")).await();
        issuer.keys.set(0, next.published());

        assertThat(signatures.verifyPatiently(signature(next, "EdDSA")).await()).isNotSameAs(first);
        assertThat(first.isWithdrawn()).isTrue();

        issuer.keys.set(0, old.published());
        await().atMost(Duration.ofSeconds(30))
                .ignoreExceptions()
                .until(() -> !signatures.verify(signature(old, "EdDSA")).await().isWithdrawn());
    }

    @Test
    void whileTheIssuerIsAwayAWrongSignatureIsRefusedAndAnUnknownKeyIsADoubt() {
        TestKey known = TestKey.of("EdDSA");
        Signatures signatures = trusting(known, Duration.ofMillis(100));
        signatures.verify(signature(known, "EdDSA")).await();
        issuer.away = true;

        assertThatThrownBy(() -> signatures
                        .verifyPatiently(signature(TestKey.of("EdDSA"), "EdDSA"))
                        .await())
                .hasMessageContaining("its signature is wrong");
        assertThatThrownBy(() -> signatures
                        .verifyPatiently(signature(TestKey.of("ES256"), "ES256"))
                        .await())
                .hasMessageContaining("cannot be reached");
    }

    @Test
    void forgedTokensCauseNoFloodOfFetchesAndTheirWaitersAreBounded() {
        TestKey known = TestKey.of("EdDSA");
        Signatures signatures = trusting(known, Duration.ofHours(1));
        signatures.verify(signature(known, "EdDSA")).await();
        Jwt.Signature unknown = signature(TestKey.of("ES256"), "ES256");

        for (int i = 0; i < Signatures.MAX_PATIENT; i++) {
            Future<SigningKey> waiter = signatures.verifyPatiently(unknown);
            assertThat(waiter.isComplete()).isFalse();
        }

        assertThatThrownBy(() -> signatures.verifyPatiently(unknown).await()).hasMessageContaining("too many");
        assertThatThrownBy(() -> signatures.verify(unknown).await()).hasMessageContaining("not signed by a key");
        assertThat(issuer.keyFetches).hasValue(1);
    }

    private Signatures trusting(TestKey key, Duration betweenFetches) {
        issuer.keys.set(0, key.published());
        Settings settings = Settings.parse("auth: {issuers: [{url: '" + issuer.url() + "'}]}", Map.of());
        return new Signatures(vertx, settings.auth().issuers().get(0), new SimpleMeterRegistry(), betweenFetches);
    }

    private static Jwt.Signature signature(TestKey key, String algorithm) {
        String token = key.token(JsonObject.of("sub", "alice"));
        int dot = token.lastIndexOf('.');
        return new Jwt.Signature(
                JWSAlgorithm.parse(algorithm), algorithm, token.substring(0, dot), token.substring(dot + 1));
    }
}
