package dev.feedgate.http;

import dev.feedgate.config.HttpSettings;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.KeyCertOptions;
import io.vertx.core.net.PemKeyCertOptions;
import java.nio.file.Files;
import java.security.GeneralSecurityException;
import java.security.Signature;
import java.util.Map;
import javax.net.ssl.X509KeyManager;

/** Reads the certificate and the key of the public port. This blocks, so do not call it on an event loop. */
public final class ServerCertificate {
    private static final Map<String, String> SIGNATURES = Map.of("RSA", "SHA256withRSA", "EC", "SHA256withECDSA");

    private ServerCertificate() {}

    /** Reads both files, and throws if either is unreadable or if the key does not belong to the certificate. */
    public static KeyCertOptions read(Vertx vertx, HttpSettings.Tls tls) throws Exception {
        PemKeyCertOptions pem = new PemKeyCertOptions()
                .setCertValue(Buffer.buffer(Files.readAllBytes(tls.certificate())))
                .setKeyValue(Buffer.buffer(Files.readAllBytes(tls.key())));
        X509KeyManager keys = (X509KeyManager) pem.getKeyManagerFactory(vertx).getKeyManagers()[0];
        for (Map.Entry<String, String> type : SIGNATURES.entrySet()) {
            String alias = keys.chooseServerAlias(type.getKey(), null, null);
            if (alias != null) {
                Signature signature = Signature.getInstance(type.getValue());
                signature.initSign(keys.getPrivateKey(alias));
                byte[] signed = signature.sign();
                signature.initVerify(keys.getCertificateChain(alias)[0].getPublicKey());
                if (!signature.verify(signed)) {
                    throw new GeneralSecurityException("the key is not the certificate's");
                }
            }
        }
        return pem;
    }
}
