package dev.feedgate.bench;

import java.util.List;
import java.util.Locale;

/** What can be measured. Those that only read come first, and those that leave the most behind come last. */
enum Scenario {
    PAGES,
    CATCHUP,
    CROWD,
    SCALE,
    SEARCH,
    POLLS,
    HEAD,
    DELIVERY,
    PUBLISH,
    BATCH,
    SOAK;

    List<Result> measure(Rig rig) {
        return switch (this) {
            case PAGES -> List.of(new UncachedReads(rig).pages());
            case CATCHUP -> List.of(new UncachedReads(rig).catchUp());
            case CROWD -> List.of(new Crowd(rig).onOrdinaryEntries(), new Crowd(rig).onLargeEntries());
            case SCALE -> List.of(new UncachedReads(rig).pagesAtScale());
            case SEARCH -> List.of(new UncachedReads(rig).searchAtScale());
            case POLLS -> List.of(new CachedReads(rig, CachedReads.Kind.POLLS).measure());
            case HEAD -> List.of(new CachedReads(rig, CachedReads.Kind.HEAD).measure());
            case DELIVERY -> new Delivery(rig).measure();
            case PUBLISH -> List.of(new Publishing(rig, 1).measure("Publishing single entries", 1.5));
            case BATCH -> List.of(new Publishing(rig, 100).measure("Publishing in batches of 100", 3));
            case SOAK -> new Soak(rig).measure();
        };
    }

    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT);
    }
}
