package dev.feedgate.campaign;

import dev.feedgate.campaign.Findings.Kind;
import dev.feedgate.support.Answer;
import dev.feedgate.support.Client;
import dev.feedgate.support.PodBuilder;
import dev.feedgate.support.TestEvent;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/** Sends entries until they are acknowledged, and records that. Any thread may use it. */
final class Publisher {
    private final Client balancer;
    private final Entries entries;
    private final Workers workers;

    Publisher(Client balancer, Entries entries, Workers workers) {
        this.balancer = balancer;
        this.entries = entries;
        this.workers = workers;
    }

    void batch(int size, Random random) {
        int first = entries.take(size);
        List<TestEvent> events =
                IntStream.range(first, first + size).mapToObj(entries::event).toList();
        boolean xml = random.nextInt(10) == 0;
        String body = xml ? TestEvent.xmlBatch(events) : TestEvent.jsonBatch(events);
        long began = System.currentTimeMillis();
        Answer answer = workers.retrying(() -> balancer.post(xml ? Client.XML : Client.JSON, body));
        if (answer.expect(200).json().getJsonArray("results").size() != size
                || answer.text().contains("differs")) {
            workers.findings.add(Kind.WRONG_ANSWER, "wrong results for the batch from entry " + first);
        }
        acknowledge(first, size, began, Work.BATCHES);
    }

    /** Publishes one entry, and then either sends it again or looks it up, as the entry's tenant or as another. */
    void single(Random random) {
        int number = entries.take(1);
        TestEvent event = entries.event(number);
        long began = System.currentTimeMillis();
        send(number, event);
        if (random.nextInt(4) == 0) {
            int status = workers.retrying(() -> balancer.post(event)).status();
            if (status == 201 && Retentions.mayHavePassed(began)) {
                entries.markSlow(number, 1);
            } else if (status != 409) {
                workers.findings.add(
                        Kind.DOUBLED_ENTRY, "entry " + number + " got " + status + " when it was sent again");
            }
            return;
        }
        List<String> own = entries.audience(number).tenants();
        lookUp(
                number,
                began,
                own.isEmpty() || random.nextBoolean() ? "t" + random.nextInt(Entries.TENANTS) : own.get(0));
    }

    void send(int number, TestEvent event) {
        boolean xml = number % 2 == 0;
        long began = System.currentTimeMillis();
        Answer answer = workers.retrying(() -> xml ? balancer.post(Client.XML, event.xml()) : balancer.post(event));
        if (answer.status() != 409 || answer.text().contains("differs")) {
            answer.expect(201);
        }
        acknowledge(number, 1, began, Work.SINGLE_PUBLISHES);
    }

    private void acknowledge(int first, int count, long began, Work request) {
        if (Retentions.mayHavePassed(began)) {
            entries.markSlow(first, count);
        }
        entries.acknowledge(first, count);
        workers.done.add(Work.ENTRIES_ACKNOWLEDGED, count);
        workers.done.add(request, 1);
    }

    private void lookUp(int number, long sentAt, String tenant) {
        String path = Client.FEED + "/" + tenant + "/entries/" + Entries.id(number);
        int status = workers.retrying(() -> balancer.get(path, "X-Auth-Token", PodBuilder.tokenOf(tenant)))
                .status();
        workers.done.add(Work.LOOK_UPS, 1);
        boolean expired = status == 404 && Retentions.mayHavePassed(sentAt);
        if (!expired && status != (entries.audience(number).includes(tenant) ? 200 : 404)) {
            workers.findings.add(
                    status == 200 ? Kind.OTHER_TENANTS_ENTRY : status == 404 ? Kind.FALSE_404 : Kind.WRONG_ANSWER,
                    path + " got " + status);
        }
    }
}
