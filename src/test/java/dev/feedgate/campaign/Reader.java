package dev.feedgate.campaign;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.feedgate.campaign.Findings.Kind;
import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.StreamReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Follows one view from its oldest entry to the last one, and keeps the number of each entry that it is given. After a
 * 404 it goes on from {@code marker=last}, and the {@link Audit} decides later whether retention had overtaken it.
 */
final class Reader {
    enum Way {
        POLL_JSON,
        POLL_XML,
        LONG_POLL_JSON,
        LONG_POLL_XML,
        STREAM
    }

    /** Each entry has one self link, in either format. Finding those is far cheaper than parsing the page. */
    private static final String SELF_LINK = "/entries/urn:uuid:";

    private static final int UUID_LENGTH = 36;
    private static final String OLDEST = "last";

    /** For a second, another pod may still show the entries whose removal has just caused a 404. */
    private static final long AFTER_404_MILLIS = 1100;

    final View view;

    private final Way way;
    private final Supplier<String> tokens;
    private final Client balancer;
    private final Entries entries;
    private final Workers workers;
    private final IntStream.Builder seen = IntStream.builder();
    private final List<Reading.Start> starts = new ArrayList<>();
    private volatile boolean dawdling;
    private volatile int reached;
    private String marker = OLDEST;
    private int seenCount;
    private long refusedAt;
    private boolean ended;
    private boolean complete;

    Reader(View view, Way way, Supplier<String> tokens, Client balancer, Entries entries, Workers workers) {
        this.view = view;
        this.way = way;
        this.tokens = tokens;
        this.balancer = balancer;
        this.entries = entries;
        this.workers = workers;
    }

    void read(Random random) {
        while (!hasEnded()) {
            if (way == Way.STREAM) {
                stream(random);
            } else {
                poll(random);
            }
            Workers.pause(dawdling ? random.nextInt(2000) : 0);
        }
    }

    /** A reader that dawdles takes only a few entries each second, so that retention overtakes it. */
    void dawdle(boolean value) {
        dawdling = value;
    }

    /** The highest number among the entries that it has seen. */
    int reached() {
        return reached;
    }

    /** Ends the reading. */
    synchronized Reading finish() {
        ended = true;
        if (marker.equals(OLDEST)) {
            starts.add(new Reading.Start(seenCount, refusedAt, System.currentTimeMillis()));
        }
        return new Reading(seen.build().toArray(), starts, complete);
    }

    @Override
    public String toString() {
        return way + " of " + view;
    }

    private void poll(Random random) {
        boolean waits = way == Way.LONG_POLL_JSON || way == Way.LONG_POLL_XML;
        String format = way == Way.POLL_XML || way == Way.LONG_POLL_XML ? Client.XML : Client.JSON;
        int limit = dawdling ? 2 : view.tenant() == null || random.nextBoolean() ? 1000 : 25;
        String url = view.url() + "&limit=" + limit + "&marker=" + marker + (waits ? "&wait=3" : "");
        long began = System.currentTimeMillis();
        String token = tokens.get();
        Answer page = workers.retrying(() -> balancer.get(url, "X-Auth-Token", token, "Accept", format));
        if (page.status() != 200) {
            refused(page.status(), began);
            return;
        }
        workers.done.add(Work.PAGES_READ, 1);
        String text = new String(page.response().body(), ISO_8859_1);
        String[] ids = new String[limit];
        int count = 0;
        for (int at = text.indexOf(SELF_LINK); at >= 0; at = text.indexOf(SELF_LINK, at)) {
            at += SELF_LINK.length();
            ids[count++] = text.substring(at, at + UUID_LENGTH);
        }
        for (int i = count - 1; i >= 0; i--) {
            saw(ids[i]);
        }
        Workers.pause(count == limit ? 0 : random.nextInt(waits ? 300 : 600));
    }

    /** Hangs up after some seconds, so that it also comes to other pods. */
    private void stream(Random random) {
        long began = System.currentTimeMillis();
        long end = dawdling ? began : began + random.nextInt(8000);
        try (StreamReader stream = balancer.stream(view.url(), "X-Auth-Token", tokens.get(), "Last-Event-ID", marker)) {
            int status = stream.response().statusCode();
            if (status == 200) {
                workers.done.add(Work.STREAMS_OPENED, 1);
                readFrames(stream, end);
            } else if (!Workers.isTemporary(status)) {
                refused(status, began);
            }
        } catch (IOException broken) {
            workers.done.add(Work.REQUESTS_RETRIED, 1);
        } catch (CompletionException broken) {
            Workers.requireBrokenConnection(broken);
        }
        Workers.pause(100);
    }

    private void readFrames(StreamReader stream, long end) throws IOException {
        String id = null;
        for (String line = stream.line(); line != null; line = stream.line()) {
            if (line.startsWith("id: urn:uuid:")) {
                id = line.substring("id: urn:uuid:".length());
            } else if (line.isEmpty() && id != null) {
                saw(id);
                id = null;
                if (hasEnded() || System.currentTimeMillis() > end) {
                    return;
                }
            }
        }
    }

    private synchronized void saw(String id) {
        if (!ended) {
            int number = entries.number(UUID.fromString(id));
            if (marker.equals(OLDEST)) {
                starts.add(new Reading.Start(seenCount, refusedAt, System.currentTimeMillis()));
            }
            seen.add(number);
            seenCount++;
            reached = Math.max(reached, number);
            marker = "urn:uuid:" + id;
            complete = number == Entries.LAST;
            ended = complete;
            workers.done.add(Work.ENTRIES_READ, 1);
        }
    }

    /** @param began a time before the request's token was issued */
    private void refused(int status, long began) {
        // An iat is rounded down to the second.
        boolean tokenTooOld = status == 401 && Retentions.mayHavePassed(began - 1000);
        if (status == 404 && !marker.equals(OLDEST)) {
            startAgain();
            Workers.pause(AFTER_404_MILLIS);
        } else if (!tokenTooOld) {
            fail(status);
        }
    }

    private synchronized void startAgain() {
        marker = OLDEST;
        refusedAt = System.currentTimeMillis();
        workers.done.add(
                way == Way.STREAM ? Work.STREAMS_OVERTAKEN_BY_RETENTION : Work.POLLS_OVERTAKEN_BY_RETENTION, 1);
    }

    private synchronized void fail(int status) {
        ended = true;
        workers.findings.add(
                status == 404 ? Kind.FALSE_404 : status == 401 ? Kind.GOOD_TOKEN_REFUSED : Kind.WRONG_ANSWER,
                this + " got " + status + " for the marker " + marker);
    }

    private synchronized boolean hasEnded() {
        return ended;
    }
}
