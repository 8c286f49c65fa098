package dev.feedgate.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.security.GeneralSecurityException;
import java.security.PublicKey;
import java.security.Signature;
import java.util.Base64;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;

/** The baseline for new tokens: the JDK verifies signatures that are already decoded, on every core, and no more. */
final class BareVerifier {
    @SuppressWarnings("ArrayRecordComponent") // They are never compared.
    private record Signed(byte[] content, byte[] signature) {
        static Signed of(String token) {
            int dot = token.lastIndexOf('.');
            return new Signed(
                    token.substring(0, dot).getBytes(US_ASCII),
                    Base64.getUrlDecoder().decode(token.substring(dot + 1)));
        }
    }

    private final PublicKey key;
    private final List<Signed> tokens;

    BareVerifier(PublicKey key, List<String> tokens) {
        this.key = key;
        this.tokens = tokens.stream().map(Signed::of).toList();
    }

    Reading measure(int seconds) {
        List<CompletableFuture<Double>> threads = Stream.generate(
                        () -> CompletableFuture.supplyAsync(() -> perSecond(seconds), task -> new Thread(task).start()))
                .limit(Runtime.getRuntime().availableProcessors())
                .toList();
        return Reading.of(threads.stream().mapToDouble(CompletableFuture::join).sum());
    }

    private double perSecond(int seconds) {
        try {
            Signature verifier = Signature.getInstance("SHA256withRSA");
            verifier.initVerify(key);
            long began = System.nanoTime();
            int verified = 0;
            while (System.nanoTime() - began < seconds * 1_000_000_000L) {
                Signed token = tokens.get(verified++ % tokens.size());
                verifier.update(token.content());
                Check.that(verifier.verify(token.signature()), "the JDK refused a signature");
            }
            return verified * 1e9 / (System.nanoTime() - began);
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }
}
