package dev.feedgate.format;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.vertx.core.buffer.Buffer;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPOutputStream;

/**
 * The bytes of an answer, in chunks. Chunks spare the garbage collector huge arrays, and let a slow reader be fed piece
 * by piece. A chunk is never changed once the body is built, so any number of threads may send it.
 */
public record Body(List<Buffer> chunks, int length) {
    private static final int CHUNK_BYTES = 128 << 10;

    public static Body of(String text) {
        Buffer bytes = Buffer.buffer(text.getBytes(UTF_8));
        return new Body(List.of(bytes), bytes.length());
    }

    public Body gzip() {
        Builder compressed = new Builder(length / 8);
        try (OutputStream gzip = new GZIPOutputStream(compressed, 8192)) {
            for (Buffer chunk : chunks) {
                gzip.write(chunk.getBytes());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return compressed.build();
    }

    static final class Builder extends OutputStream {
        private final List<Buffer> chunks = new ArrayList<>();
        private final int expected;
        private Buffer chunk;
        private int length;

        Builder(int expectedBytes) {
            expected = expectedBytes;
            chunk = Buffer.buffer(Math.min(expected, CHUNK_BYTES));
        }

        /** Returns the chunk to append to, starting a new chunk if the current one has no room for this many bytes. */
        Buffer room(int bytes) {
            if (chunk.length() > 0 && chunk.length() + bytes > CHUNK_BYTES) {
                chunks.add(chunk);
                length += chunk.length();
                chunk = Buffer.buffer(Math.max(bytes, Math.min(expected - length, CHUNK_BYTES)));
            }
            return chunk;
        }

        Builder append(String text) {
            byte[] bytes = text.getBytes(UTF_8);
            write(bytes, 0, bytes.length);
            return this;
        }

        @Override
        public void write(int b) {
            room(1).appendByte((byte) b);
        }

        @Override
        public void write(byte[] bytes, int offset, int count) {
            room(count).appendBytes(bytes, offset, count);
        }

        Body build() {
            chunks.add(chunk);
            return new Body(List.copyOf(chunks), length + chunk.length());
        }
    }
}
