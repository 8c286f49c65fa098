package dev.feedgate.protocol;

import static dev.feedgate.support.Client.FEED;
import static org.assertj.core.api.Assertions.assertThat;

import com.rometools.rome.feed.synd.SyndEntry;
import com.rometools.rome.feed.synd.SyndFeed;
import com.rometools.rome.io.FeedException;
import com.rometools.rome.io.SyndFeedInput;
import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestPod;
import java.io.ByteArrayInputStream;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import javax.xml.namespace.QName;
import org.apache.abdera.Abdera;
import org.apache.abdera.model.Element;
import org.apache.abdera.model.Entry;
import org.apache.abdera.model.Feed;
import org.apache.abdera.model.Link;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The parsers that existing readers use. Abdera is driven as the Repose proxy drives it. */
class FeedClientsTest {
    private static final Abdera ABDERA = new Abdera();

    @AutoClose
    private static final TestPod pod = TestPod.onNewDatabase().start();

    @Test
    void abderaReadsFromTheHeadBackToTheLastIdItSaw() {
        List<String> published = new ArrayList<>();
        List<String> seen = new ArrayList<>();
        for (int round = 0; round < 5; round++) {
            published.addAll(pod.publishBatch(TestEvent.users("t1", 7)));
            List<String> arrivedMeanwhile = new ArrayList<>();
            seen.addAll(backFromHead(seen, () -> arrivedMeanwhile.addAll(pod.publish(TestEvent.user("t1")))));
            published.addAll(arrivedMeanwhile);
        }
        seen.addAll(backFromHead(seen, () -> {}));

        assertThat(seen).hasSizeGreaterThan(35).isEqualTo(published);
    }

    @Test
    void abderaReadsForwardUntilAPageHasNoPrevious() {
        CompletableFuture<List<String>> publishing = CompletableFuture.supplyAsync(
                () -> pod.publish(TestEvent.users("t2", 40).toArray(TestEvent[]::new)));
        List<String> seen = new ArrayList<>();
        String url = FEED + "/t2?marker=last&limit=3";
        for (boolean finished = false; !finished; ) {
            boolean allPublished = publishing.isDone();
            Feed page = read(url, "t2");
            seen.addAll(Served.newestFirst(ids(page)));
            Link previous = page.getLink("previous");
            url = previous == null ? url : previous.getResolvedHref().toString();
            finished = previous == null && allPublished;
        }
        assertThat(seen).isEqualTo(publishing.join());
    }

    @Test
    void abderaFindsTheEventAndWhatItWritesCanBePublished() {
        TestEvent event = TestEvent.token("revoked").with("tenantId", "t3");
        Entry written = ABDERA.newEntry();
        written.setTitle("From Abdera");
        Entry parsed =
                ABDERA.getParser().<Entry>parse(new StringReader(event.xml())).getRoot();
        written.setContent(parsed.getContentElement().<Element>getValueElement(), "application/xml");
        pod.post(Client.XML + ";type=entry", written.toString()).expect(201);

        Entry entry = read(FEED + "/t3", "t3").getEntries().get(0);
        Element content = entry.getContentElement().getValueElement();
        assertThat(entry.getTitle()).isEqualTo("From Abdera");
        assertThat(content.getQName()).isEqualTo(new QName("http://docs.rackspace.com/core/event", "event"));
        assertThat(content.getAttributeValue("resourceId")).isEqualTo("revoked");
        assertThat(entry.getPublished()).isEqualTo(entry.getUpdated()).isNotNull();
    }

    @Test
    void romeParsesAFullPageAndAnEmptyOne() throws FeedException {
        List<String> ids = pod.publishBatch(TestEvent.users("t4", 25));
        SyndFeed full = rome(FEED + "/t4");
        SyndFeed empty = rome(FEED + "/t5");

        assertThat(full.getEntries()).extracting(SyndEntry::getUri).isEqualTo(Served.newestFirst(ids));
        assertThat(full.getEntries().get(0).getContents().get(0).getValue()).contains("Test User");
        assertThat(empty.getEntries()).isEmpty();
        assertThat(empty.getTitle()).isEqualTo("identity/events");
        assertThat(empty.getFeedType()).isEqualTo("atom_1.0");
    }

    /** The ids after the last one seen, oldest first. */
    private static List<String> backFromHead(List<String> seen, Runnable betweenPages) {
        String lastSeen = seen.isEmpty() ? "" : seen.get(seen.size() - 1);
        List<String> found = new ArrayList<>();
        for (String url = FEED + "/t1?limit=3"; url != null && !found.contains(lastSeen); ) {
            Feed page = read(url, "t1");
            found.addAll(ids(page));
            Link next = page.getLink("next");
            url = next == null ? null : next.getResolvedHref().toString();
            betweenPages.run();
        }
        return Served.newestFirst(
                found.stream().takeWhile(id -> !id.equals(lastSeen)).toList());
    }

    private static Feed read(String url, String tenant) {
        Answer page = pod.send("GET", url, null, "X-Auth-Token", PodBuilder.tokenOf(tenant))
                .expect(200);
        return ABDERA.getParser()
                .<Feed>parse(new ByteArrayInputStream(page.response().body()))
                .getRoot();
    }

    private static List<String> ids(Feed page) {
        List<String> ids = new ArrayList<>();
        for (Entry entry : page.getEntries()) {
            ids.add(entry.getId().toString());
        }
        return ids;
    }

    private static SyndFeed rome(String target) throws FeedException {
        return new SyndFeedInput()
                .build(new StringReader(pod.get(target, "Accept", Client.XML).text()));
    }
}
