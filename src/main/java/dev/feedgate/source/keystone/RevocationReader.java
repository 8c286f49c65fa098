package dev.feedgate.source.keystone;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.feed.Text;
import dev.feedgate.remote.JsonItems;
import dev.feedgate.source.ReadWindow;
import dev.feedgate.source.Source;
import dev.feedgate.source.SourceEvent;
import dev.feedgate.source.UnreadableEvent;
import io.vertx.core.Future;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads Keystone's revocation events. They come oldest first and with no paging, so a pass is one long answer. */
final class RevocationReader implements Source.Reader {
    private static final String LIST = "revocation-events";

    private final IdentityApi api;
    private final LookUps lookUps;
    private final ReadWindow window;
    private @Nullable Future<JsonItems> answer;

    RevocationReader(IdentityApi api, LookUps lookUps, Function<String, Instant> place) {
        this.api = api;
        this.lookUps = lookUps;
        this.window = new ReadWindow(place.apply(LIST), Clock.systemUTC());
    }

    @Override
    public Future<Source.Batch> next() {
        if (answer == null) {
            answer = api.revocationEvents(window.beginPass());
        }
        return answer.compose(JsonItems::next).map(events -> {
            if (events.isEmpty()) {
                answer = null;
                window.endPass();
            }
            List<SourceEvent> fresh =
                    events.stream().flatMap(event -> admit(event).stream()).toList();
            return new Source.Batch(fresh, events.isEmpty());
        });
    }

    @Override
    public Map<String, Instant> place() {
        return Map.of(LIST, window.place());
    }

    @Override
    public void close() {
        if (answer != null) {
            answer.onSuccess(JsonItems::close);
        }
    }

    private Optional<SourceEvent> admit(JsonNode event) {
        String key = Text.sha256(KeystoneEvents.fields(event).toString());
        try {
            Instant time = KeystoneEvents.time(event, "revoked_at");
            return Optional.of(new SourceEvent(
                            LIST,
                            key,
                            time,
                            null,
                            sink -> lookUps.resolve(KeystoneEvents.ofRevocation(event), sink),
                            () -> window.done(key)))
                    .filter(dated -> window.admit(key, time));
        } catch (UnreadableEvent cause) {
            return Optional.of(SourceEvent.unreadable(LIST, key, Instant.EPOCH, cause, () -> {}))
                    .filter(undated -> window.admitUndated(key));
        }
    }
}
