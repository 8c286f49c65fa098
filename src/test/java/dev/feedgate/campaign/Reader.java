package dev.feedgate.campaign;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.feedgate.campaign.Findings.Kind;
import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.StreamReader;
import java.io.IOException;
import java.util.Random;
import java.util.UUID;
import java.util.concurrent.CompletionException;
import java.util.stream.IntStream;

/** Follows one view from its oldest entry to the last one, and keeps the number of each entry that it is given. */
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

    final View view;

    private final Way way;
    private final String token;
    private final Client balancer;
    private final Entries entries;
    private final Workers workers;
    private final IntStream.Builder seen = IntStream.builder();
    private String marker = "last";
    private boolean ended;
    private boolean complete;

    Reader(View view, Way way, String token, Client balancer, Entries entries, Workers workers) {
        this.view = view;
        this.way = way;
        this.token = token;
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
        }
    }

    /** Ends the reading. */
    synchronized int[] seen() {
        ended = true;
        return seen.build().toArray();
    }

    /** Whether it came to the last entry. */
    synchronized boolean isComplete() {
        return complete;
    }

    @Override
    public String toString() {
        return way + " of " + view;
    }

    private void poll(Random random) {
        boolean waits = way == Way.LONG_POLL_JSON || way == Way.LONG_POLL_XML;
        String format = way == Way.POLL_XML || way == Way.LONG_POLL_XML ? Client.XML : Client.JSON;
        int limit = view.tenant() == null || random.nextBoolean() ? 1000 : 25;
        String url = view.url() + "&limit=" + limit + "&marker=" + marker + (waits ? "&wait=3" : "");
        Answer page = workers.retrying(() -> balancer.get(url, "X-Auth-Token", token, "Accept", format));
        if (page.status() != 200) {
            refused(page.status());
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
        long end = System.currentTimeMillis() + random.nextInt(8000);
        try (StreamReader stream = balancer.stream(view.url(), "X-Auth-Token", token, "Last-Event-ID", marker)) {
            int status = stream.response().statusCode();
            if (status == 200) {
                workers.done.add(Work.STREAMS_OPENED, 1);
                readFrames(stream, end);
            } else if (!Workers.isPassing(status)) {
                refused(status);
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
            seen.add(number);
            marker = "urn:uuid:" + id;
            complete = number == Entries.LAST;
            ended = complete;
            workers.done.add(Work.ENTRIES_READ, 1);
        }
    }

    private synchronized void refused(int status) {
        ended = true;
        workers.findings.add(
                status == 404 ? Kind.FALSE_404 : status == 401 ? Kind.GOOD_TOKEN_REFUSED : Kind.WRONG_ANSWER,
                this + " got " + status + " for the marker " + marker);
    }

    private synchronized boolean hasEnded() {
        return ended;
    }
}
