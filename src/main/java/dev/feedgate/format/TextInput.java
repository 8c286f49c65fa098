package dev.feedgate.format;

import dev.feedgate.feed.Refusal;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Decodes a stream of any length, detecting the encoding from its first bytes. A read never waits for more bytes while
 * there is text to return, so entries from a live pipe are passed on at once.
 */
final class TextInput extends Reader {
    private static final int BEGINNING_BYTES = 1024;

    private final InputStream in;
    private final ByteBuffer bytes = ByteBuffer.allocate(8192).flip();
    private final CharBuffer text = CharBuffer.allocate(8192).flip();
    private final CharsetDecoder decoder;
    private int line = 1;
    private char previous;
    private long sinceProgress;

    TextInput(InputStream in) throws IOException {
        this.in = in;
        while (bytes.remaining() < BEGINNING_BYTES && !holdsCloser() && readBytes()) {
            // Read on until any XML declaration is complete, because it may name the encoding.
        }
        decoder = Encodings.detect(Arrays.copyOf(bytes.array(), bytes.limit()), null)
                .newDecoder();
    }

    /** Skips byte-order marks and white space. Returns the next character without consuming it, or -1 at the end. */
    int skipBlank() throws IOException {
        while (text.hasRemaining() || decode()) {
            char next = text.get(text.position());
            if ("\uFEFF \t\r\n".indexOf(next) < 0) {
                return next;
            }
            take();
        }
        return -1;
    }

    /** The line of the next character to be read. */
    int line() {
        return line;
    }

    Charset charset() {
        return decoder.charset();
    }

    /**
     * Notes that an entry has been passed on. Only a bounded amount may be read between two calls, which bounds the
     * parser's memory.
     */
    void progress() {
        sinceProgress = 0;
    }

    @Override
    public int read(char[] into, int offset, int length) throws IOException {
        if (!text.hasRemaining() && !decode()) {
            return -1;
        }
        int count = Math.min(length, text.remaining());
        for (int i = 0; i < count; i++) {
            into[offset + i] = take();
        }
        sinceProgress += count;
        if (sinceProgress > Submission.MAX_BATCH_BYTES) {
            throw Refusal.tooLarge(
                    "line " + line + ": " + Submission.entryTooLarge().getMessage());
        }
        return count;
    }

    /** Leaves the stream open, because it belongs to the caller. */
    @Override
    public void close() {}

    private char take() {
        char next = text.get();
        boolean lineStart = previous == '\n';
        if (next == '\r' || (next == '\n' && previous != '\r')) {
            line++;
        }
        previous = next;
        // Files that were concatenated can have a byte-order mark at the start of a line.
        return lineStart && next == '\uFEFF' ? ' ' : next;
    }

    /**
     * Decodes more text, and returns false at the end. Invalid bytes are refused only after the text before them has
     * been read, so that the error names the right line.
     */
    private boolean decode() throws IOException {
        boolean more = true;
        while (true) {
            CoderResult result = decoder.decode(bytes, text.clear(), !more);
            if (text.flip().hasRemaining()) {
                return true;
            } else if (result.isError()) {
                throw Refusal.invalid("line %d: the byte 0x%02X is not valid %s; save the file as UTF-8"
                        .formatted(line, bytes.get(bytes.position()), charset().name()));
            } else if (!more) {
                return false;
            }
            more = readBytes();
            if (!more && !bytes.hasRemaining()) {
                return false;
            }
        }
    }

    private boolean readBytes() throws IOException {
        bytes.compact();
        int count = in.read(bytes.array(), bytes.position(), bytes.remaining());
        bytes.position(bytes.position() + Math.max(0, count)).flip();
        return count >= 0;
    }

    private boolean holdsCloser() {
        return IntStream.range(0, bytes.limit()).anyMatch(i -> bytes.get(i) == '>' || bytes.get(i) == '}');
    }
}
