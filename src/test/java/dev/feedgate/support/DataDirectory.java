package dev.feedgate.support;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.file.PathUtils;

/** Copies the files of a running PostgreSQL for a backup. The embedded one comes without pg_basebackup and pg_rewind. */
final class DataDirectory {
    private DataDirectory() {}

    /** Keeps the files that are the same already. The write-ahead log is left out, since a standby streams it. */
    static void mirror(Path from, Path to) throws IOException {
        Files.createDirectories(to);
        for (Path old : list(to)) {
            if (isLeftOut(old) || !Files.exists(from.resolve(old.getFileName()))) {
                PathUtils.delete(old);
            }
        }
        for (Path source : list(from)) {
            Path copy = to.resolve(source.getFileName());
            try {
                if (Files.isDirectory(source)) {
                    mirror(source, copy);
                } else if (!isLeftOut(source) && !isSame(source, copy)) {
                    Files.copy(source, copy, StandardCopyOption.REPLACE_EXISTING, StandardCopyOption.COPY_ATTRIBUTES);
                }
            } catch (NoSuchFileException removedMeanwhile) {
                Files.deleteIfExists(copy);
            }
        }
    }

    private static boolean isLeftOut(Path file) {
        return file.getFileName().toString().matches("postmaster\\.pid|\\p{XDigit}{24}.*");
    }

    private static boolean isSame(Path source, Path copy) throws IOException {
        return Files.exists(copy)
                && Files.size(source) == Files.size(copy)
                && Files.getLastModifiedTime(source).toMillis()
                        == Files.getLastModifiedTime(copy).toMillis();
    }

    private static List<Path> list(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.toList();
        }
    }
}
