package dev.feedgate.store.postgres;

import dev.feedgate.config.DatabaseTls;
import dev.feedgate.config.StartupException;
import dev.feedgate.observe.OutageLog;
import io.vertx.core.Vertx;
import io.vertx.core.net.ClientSSLOptions;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.core.net.TrustOptions;
import java.nio.file.Path;
import java.security.KeyStore;
import java.util.Set;
import java.util.concurrent.Callable;
import javax.net.ssl.TrustManagerFactory;

/**
 * Turns the URL's TLS parameters into the driver's options. An unusable certificate or key file stops the pod's start.
 */
final class SslOptions {
    private SslOptions() {}

    /**
     * Reads the files, and so blocks. As in libpq, the modes below {@code verify-ca} check the server's certificate
     * only if a root certificate is given.
     */
    static ClientSSLOptions of(Vertx vertx, DatabaseTls tls) {
        ClientSSLOptions ssl = new ClientSSLOptions()
                .setHostnameVerificationAlgorithm(tls.mode().equals("verify-full") ? "HTTPS" : "");
        if (tls.mode().equals("disable")) {
            return ssl;
        }
        ssl.setEnabledSecureTransportProtocols(Set.copyOf(tls.protocols()));
        DatabaseTls.ClientCertificate client = tls.client();
        if (client != null) {
            PemKeyCertOptions pem = new PemKeyCertOptions()
                    .setCertPath(client.certificate().toString())
                    .setKeyPath(client.key().toString());
            load(
                    "sslcert and sslkey (PEM, with no passphrase)",
                    () -> pem.copy().getKeyManagerFactory(vertx));
            ssl.setKeyCertOptions(pem);
        }
        Path root = tls.rootCert();
        if (root != null) {
            PemTrustOptions pem = new PemTrustOptions().addCertPath(root.toString());
            load("sslrootcert (PEM)", () -> pem.copy().getTrustManagerFactory(vertx));
            return ssl.setTrustOptions(pem);
        }
        return tls.mode().startsWith("verify") ? ssl.setTrustOptions(systemRoots()) : ssl.setTrustAll(true);
    }

    private static TrustOptions systemRoots() {
        return load("the JVM's root certificates", () -> {
            TrustManagerFactory roots = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm());
            roots.init((KeyStore) null);
            return TrustOptions.wrap(roots);
        });
    }

    private static <T> T load(String what, Callable<T> loader) {
        try {
            return loader.call();
        } catch (Exception e) {
            throw new StartupException("database.url: " + what + " cannot be read: " + OutageLog.describe(e));
        }
    }
}
