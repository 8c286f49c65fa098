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
 * The bytes of an answer, in chunks. A large page is then no single huge array for the garbage collector, and a slow
 * reader can be fed piece by piece. Nobody changes a chunk, so any number of threads may send it.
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

        /** The chunk to append about this many bytes to. */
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
