package dev.feedgate.auth.oidc;

import com.amazon.corretto.crypto.provider.AmazonCorrettoCryptoProvider;
import dev.feedgate.observe.OutageLog;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.Provider;
import java.security.PublicKey;
import java.security.Signature;
import java.security.spec.X509EncodedKeySpec;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The code that verifies signatures: Amazon Corretto Crypto Provider where its native library loads, and the JDK
 * elsewhere. Corretto is many times as fast for elliptic curves. It is not registered with the JVM, so TLS and
 * everything else keep using the JDK.
 */
final class Cryptography {
    static final Cryptography JDK = new Cryptography(null);

    private static final Logger LOG = LoggerFactory.getLogger(Cryptography.class);

    /** The JVM initialises this class on first use, so a pod without issuers never loads the native library. */
    private static final class Fastest {
        static final Cryptography CHOICE = load();
    }

    private final @Nullable Provider corretto;

    private Cryptography(@Nullable Provider corretto) {
        this.corretto = corretto;
    }

    /** The first call blocks while the native library is unpacked into the temporary folder. */
    static Cryptography fastest() {
        return Fastest.CHOICE;
    }

    boolean isNative() {
        return corretto != null;
    }

    /** Converts a key to the provider's own form, which the provider would otherwise do for every signature. */
    PublicKey key(String kind, byte[] x509) throws GeneralSecurityException {
        KeyFactory factory = corretto == null ? KeyFactory.getInstance(kind) : KeyFactory.getInstance(kind, corretto);
        return factory.generatePublic(new X509EncodedKeySpec(x509));
    }

    Signature verifier(String algorithm) throws GeneralSecurityException {
        return corretto == null ? Signature.getInstance(algorithm) : Signature.getInstance(algorithm, corretto);
    }

    private static Cryptography load() {
        Throwable failure;
        try {
            // Corretto converts Ed25519 keys only on request.
            System.setProperty("com.amazon.corretto.crypto.provider.registerEdKeyFactory", "true");
            AmazonCorrettoCryptoProvider corretto = new AmazonCorrettoCryptoProvider();
            failure = corretto.getLoadingError();
            if (failure == null) {
                corretto.assertHealthy();
                LOG.info("Signatures are verified by Amazon Corretto Crypto Provider {}", corretto.getVersionStr());
                return new Cryptography(corretto);
            }
        } catch (RuntimeException | LinkageError unusable) {
            failure = unusable;
        }
        LOG.info(
                "Signatures are verified by the JDK, which is slow for ECDSA and Ed25519. Amazon Corretto Crypto"
                        + " Provider needs Linux and a temporary folder without noexec, and did not load: {}",
                OutageLog.describe(failure));
        return JDK;
    }
}
