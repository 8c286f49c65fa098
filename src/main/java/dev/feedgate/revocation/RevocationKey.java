package dev.feedgate.revocation;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.feedgate.feed.Text;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.List;

/**
 * The key by which a token finds the revocations that name it. A key is 128 bits of a SHA-256, so two names are no more
 * likely to share a key than two entries are to share an id. Keys are stored in the database, so the way they are
 * derived must not change.
 */
public record RevocationKey(long high, long low) {
    /** Lays out each key as its high and its low half, which takes half the memory of a list. */
    public static long[] pack(List<RevocationKey> keys) {
        long[] halves = new long[2 * keys.size()];
        for (int i = 0; i < keys.size(); i++) {
            halves[2 * i] = keys.get(i).high;
            halves[2 * i + 1] = keys.get(i).low;
        }
        return halves;
    }

    static RevocationKey of(String... parts) {
        MessageDigest digest = Text.sha256();
        for (String part : parts) {
            byte[] bytes = part.getBytes(UTF_8);
            digest.update(
                    ByteBuffer.allocate(Integer.BYTES).putInt(bytes.length).array());
            digest.update(bytes);
        }
        ByteBuffer hash = ByteBuffer.wrap(digest.digest());
        return new RevocationKey(hash.getLong(), hash.getLong());
    }
}
