package dev.feedgate.auth;

import static dev.feedgate.support.Client.FEED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.feedgate.config.StartupException;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestPod;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.net.PfxOptions;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PrivateCaTest {
    private static final String STORE_PASSWORD = "changeit";

    @TempDir
    Path folder;

    @Test
    void aPrivateCaIsTrustedOnlyIfNamedAndOnlyForTheCertificatesHost() throws Exception {
        generate("ca", "-ext", "bc:c");
        generate("keystone", "-signer", "ca", "-ext", "san=ip:127.0.0.1");
        byte[] ca = KeyStore.getInstance(folder.resolve("keys.p12").toFile(), STORE_PASSWORD.toCharArray())
                .getCertificate("ca")
                .getEncoded();
        Path caFile = Files.writeString(
                folder.resolve("ca.pem"),
                "-----BEGIN CERTIFICATE-----\n%s\n-----END CERTIFICATE-----\n"
                        .formatted(Base64.getMimeEncoder().encodeToString(ca)));
        PfxOptions keys = new PfxOptions()
                .setPath(folder.resolve("keys.p12").toString())
                .setPassword(STORE_PASSWORD)
                .setAlias("keystone");

        try (MockKeystone keystone =
                new MockKeystone("v3", new HttpServerOptions().setSsl(true).setKeyCertOptions(keys))) {
            PodBuilder pod = keystone.trustedBy(TestPod.onNewDatabase());
            assertThat(statusOfAReader(pod, keystone)).isEqualTo(503);
            pod.with("auth.keystone.caFile", caFile.toString());
            assertThat(statusOfAReader(pod, keystone)).isEqualTo(200);
            pod.with("auth.keystone.url", keystone.url().replace("127.0.0.1", "localhost"));
            assertThat(statusOfAReader(pod, keystone)).isEqualTo(503);

            Files.writeString(caFile, "not a certificate");
            assertThatThrownBy(pod::launch)
                    .isInstanceOf(StartupException.class)
                    .hasMessageContaining("auth.keystone.caFile must be a PEM file");
        }
    }

    private static int statusOfAReader(PodBuilder builder, MockKeystone keystone) {
        try (TestPod pod = builder.start()) {
            return pod.get(FEED + "/t1", keystone.reader("t1").header()).status();
        }
    }

    private void generate(String alias, String... options) throws IOException, InterruptedException {
        List<String> command = new ArrayList<>(List.of(
                Path.of(System.getProperty("java.home"), "bin", "keytool").toString(), "-genkeypair"));
        command.addAll(List.of("-keystore", "keys.p12", "-storepass", STORE_PASSWORD, "-keyalg", "EC"));
        command.addAll(List.of("-alias", alias, "-dname", "CN=" + alias));
        command.addAll(List.of(options));
        Process keytool = new ProcessBuilder(command)
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .start();
        String output = new String(keytool.getInputStream().readAllBytes(), UTF_8);
        assertThat(keytool.waitFor()).as(output).isZero();
    }
}
