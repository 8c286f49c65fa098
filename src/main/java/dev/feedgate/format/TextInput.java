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
 * The text of a stream of any length, in the encoding that its beginning shows. It never waits for more bytes while it
 * has text to give, so it can read a live pipe.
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
            // An XML declaration has to be there whole.
        }
        decoder = Encodings.detect(Arrays.copyOf(bytes.array(), bytes.limit()), null)
                .newDecoder();
    }

    /** Skips byte-order marks and blank space, and shows the character after them; -1 at the end. */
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

    /** Tells that an entry has been passed on. What is read between two calls is bounded, and so a parser's memory. */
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

    /** The stream belongs to the caller. */
    @Override
    public void close() {}

    private char take() {
        char next = text.get();
        boolean lineStart = previous == '\n';
        if (next == '\r' || (next == '\n' && previous != '\r')) {
            line++;
        }
        previous = next;
        // Joining files leaves their byte-order marks at the starts of lines.
        return lineStart && next == '\uFEFF' ? ' ' : next;
    }

    /** Bad bytes are refused only when the text before them has been read, so that the line is theirs. */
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
