package dev.feedgate.auth;

import io.vertx.core.Future;
import java.util.Optional;

/**
 * One kind of token. An empty answer means "not mine", and the next kind is asked. Any other is final: it completes on
 * the caller's context, or fails with a 401 or a 503. Any thread may call it.
 */
interface TokenVerifier {
    /**
     * @param fingerprint the credential's, worked out once for all kinds
     * @param admitCall runs before an unknown credential causes a call to Keystone, and may refuse it by throwing
     */
    Optional<Future<Grant>> verify(Credential credential, String fingerprint, Runnable admitCall);

    /** The same for a waiting reader whose grant has lapsed. It waits for its turn where a new request is refused. */
    default Optional<Future<Grant>> renew(Credential credential, String fingerprint) {
        return verify(credential, fingerprint, () -> {});
    }
}
