package dev.feedgate.bench;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.DELETE_ON_CLOSE;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Arrays;

/** What a commit costs on this disk, which is what committing in groups saves. */
final class Disk {
    private static final int WAL_PAGE = 8 << 10;

    private Disk() {}

    /** The median time to write one page over again and sync it. */
    static long syncMicros(Path folder) {
        long[] nanos = new long[500];
        try (FileChannel file = FileChannel.open(folder.resolve("sync"), CREATE, WRITE, DELETE_ON_CLOSE)) {
            for (int i = 0; i < nanos.length; i++) {
                long start = System.nanoTime();
                file.write(ByteBuffer.allocate(WAL_PAGE), 0);
                file.force(false);
                nanos[i] = System.nanoTime() - start;
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        Arrays.sort(nanos);
        return nanos[nanos.length / 2] / 1000;
    }
}
