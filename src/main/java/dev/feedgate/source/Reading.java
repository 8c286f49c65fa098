package dev.feedgate.source;

import io.vertx.core.Future;
import java.time.Instant;
import java.util.Map;
import java.util.function.Function;

/** One opened reader of a channel. It stores the entries of each batch, and only then the reader's place. */
final class Reading {
    private final Source.Reader reader;
    private final Translator translator;
    private final Function<Map<String, Instant>, Future<Void>> savePlace;
    private boolean closed;

    Reading(Source.Reader reader, Translator translator, Function<Map<String, Instant>, Future<Void>> savePlace) {
        this.reader = reader;
        this.translator = translator;
        this.savePlace = savePlace;
    }

    /** Makes one pass. Events that wait for a look-up may still be under way when it completes. */
    Future<Void> readToEnd() {
        return Loops.until(() -> {
            requireOpen();
            return reader.next().compose(this::store);
        });
    }

    void close() {
        closed = true;
        translator.readerClosed();
        reader.close();
    }

    private Future<Boolean> store(Source.Batch batch) {
        requireOpen();
        return translator.store(batch.events()).compose(stored -> {
            requireOpen();
            return savePlace.apply(reader.place()).map(batch.atEnd());
        });
    }

    private void requireOpen() {
        if (closed) {
            throw new IllegalStateException("the reader is closed");
        }
    }
}
