package dev.feedgate.cli;

import dev.feedgate.feed.Text;
import dev.feedgate.format.EntryIds;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Warns of entries whose id changes when they are published. In a copied feed that may be every entry, so only the
 * first few are named.
 */
final class IdWarnings {
    private static final int MAX_NAMED = 10;

    private final Terminal terminal;
    private final AtomicLong count = new AtomicLong();

    IdWarnings(Terminal terminal) {
        this.terminal = terminal;
    }

    void check(EntryQueue.Item item) {
        EntryIds.of(item.entry()).filter(ids -> !ids.agree()).ifPresent(ids -> {
            if (count.incrementAndGet() <= MAX_NAMED) {
                terminal.tell("warning: " + item.origin() + ": its id " + Text.quoted(ids.stated())
                        + " becomes its event's, " + ids.given() + ", so a marker with the old id will not work here");
            }
        });
    }

    void summarise() {
        if (count.get() > MAX_NAMED) {
            terminal.tell("warning: " + count + " entries in all have an id that is not their event's");
        }
    }
}
