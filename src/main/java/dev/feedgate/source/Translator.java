package dev.feedgate.source;

import dev.feedgate.observe.OutageLog;
import dev.feedgate.remote.RemoteFailure;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Takes events through their look-ups and into the log, in order, with a bounded number of changes in memory. */
final class Translator {
    private static final int CHANGES_PER_APPEND = 500;

    private final ChangeStore store;
    private final SourceMetrics metrics;

    Translator(ChangeStore store, SourceMetrics metrics) {
        this.store = store;
        this.metrics = metrics;
    }

    /** Returns the events whose look-ups failed, each with the cause. All others are done, unless this fails. */
    Future<Map<SourceEvent, String>> store(List<SourceEvent> events) {
        Run run = new Run();
        return Loops.each(events.iterator(), run::translate)
                .compose(translated -> run.flush())
                .map(stored -> {
                    events.stream()
                            .filter(event -> !run.failed.containsKey(event))
                            .forEach(event -> event.done().run());
                    return run.failed;
                });
    }

    void giveUp(SourceEvent event, String cause) {
        metrics.skipped(event, cause);
        event.done().run();
    }

    private final class Run {
        final Map<SourceEvent, String> failed = new LinkedHashMap<>();
        private final List<ChangeStore.Item> items = new ArrayList<>();
        private Future<Void> lastAppend = Future.succeededFuture();

        Future<Void> translate(SourceEvent event) {
            SourceEvent.Sink sink = new SourceEvent.Sink() {
                @Override
                public Future<Void> add(Change change) {
                    return collect(new ChangeStore.Item(event, "", change));
                }

                @Override
                public Future<Void> addForMember(Change change) {
                    return collect(new ChangeStore.Item(event, change.id(), change));
                }
            };
            return Future.succeededFuture(sink).compose(event.translation()).recover(cause -> {
                if (lastAppend.failed()) {
                    return lastAppend;
                }
                if (cause instanceof RemoteFailure) {
                    failed.put(event, OutageLog.describe(cause));
                } else {
                    metrics.skipped(event, OutageLog.describe(cause));
                }
                return Future.succeededFuture();
            });
        }

        Future<Void> flush() {
            if (!items.isEmpty()) {
                lastAppend = store.append(List.copyOf(items));
                items.clear();
            }
            return lastAppend;
        }

        private Future<Void> collect(ChangeStore.Item item) {
            items.add(item);
            return items.size() < CHANGES_PER_APPEND ? Future.succeededFuture() : flush();
        }
    }
}
