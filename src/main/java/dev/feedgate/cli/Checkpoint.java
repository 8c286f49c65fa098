package dev.feedgate.cli;

import dev.feedgate.client.Position;
import dev.feedgate.feed.Refusal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A file of one line that holds a reader's position. The file is replaced whole, so a crash leaves either the old
 * position or the new one.
 */
final class Checkpoint {
    private final Path file;
    private final Path draft;
    private @Nullable Position saved;

    /** Fails at once if the file cannot be saved, so that the failure does not come after entries have been printed. */
    Checkpoint(Path file) {
        this.file = file;
        draft = file.resolveSibling(file.getFileName() + ".tmp");
        try {
            saved = Files.exists(file) ? Position.parse(ClientOptions.read(file)) : null;
            Files.delete(Files.writeString(draft, ""));
        } catch (Refusal damaged) {
            throw new Failure(
                    Exit.FAILED, file + " is not a checkpoint: it must hold an entry's id, a time, or the word last");
        } catch (IOException e) {
            throw unwritable(e);
        }
    }

    Optional<Position> position() {
        return Optional.ofNullable(saved);
    }

    void save(Position position) {
        if (position.equals(saved)) {
            return;
        }
        try {
            Files.writeString(
                    draft,
                    position + "\n",
                    StandardOpenOption.CREATE,
                    StandardOpenOption.TRUNCATE_EXISTING,
                    StandardOpenOption.SYNC);
            Files.move(draft, file, StandardCopyOption.ATOMIC_MOVE);
            saved = position;
        } catch (IOException e) {
            throw unwritable(e);
        }
    }

    private Failure unwritable(IOException cause) {
        return Failure.cannot("write the checkpoint " + file, cause);
    }
}
