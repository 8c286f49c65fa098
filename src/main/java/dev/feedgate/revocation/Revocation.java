package dev.feedgate.revocation;

import java.nio.ByteBuffer;

/**
 * One thing that an entry revokes.
 *
 * @param time in epoch milliseconds: tokens with this key are revoked if they were issued before it
 * @param always whether the key names one token, which is revoked whenever it was issued. The time is then the
 *     latest {@code iat} that the token can have, which tells how long the revocation has to be kept
 * @param position the position of the entry in the log
 */
public record Revocation(RevocationKey key, long time, boolean always, long position) {
    public static final int BYTES = 4 * Long.BYTES;

    boolean covers(long issuedAt) {
        return always || issuedAt < time;
    }

    /** The time and {@link #always} in one number. Times are positive, so a minus sign can stand for {@code always}. */
    long packedTime() {
        return always ? -time : time;
    }

    static Revocation unpack(long high, long low, long packedTime, long position) {
        return new Revocation(new RevocationKey(high, low), Math.abs(packedTime), packedTime < 0, position);
    }

    /**
     * Writes the bytes that summaries in the database hold. Other releases read them, so the layout must not change.
     */
    public void write(ByteBuffer bytes) {
        bytes.putLong(key.high()).putLong(key.low()).putLong(packedTime()).putLong(position);
    }

    public static Revocation read(ByteBuffer bytes) {
        return unpack(bytes.getLong(), bytes.getLong(), bytes.getLong(), bytes.getLong());
    }
}
