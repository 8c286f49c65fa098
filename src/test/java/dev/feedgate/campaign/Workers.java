package dev.feedgate.campaign;

import dev.feedgate.campaign.Findings.Kind;
import dev.feedgate.support.Answer;
import java.io.IOException;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/** The campaign's threads, and what they share: where they report, and how they retry. */
final class Workers implements AutoCloseable {
    interface Job {
        void run(Random random) throws Exception;
    }

    final Findings findings = new Findings();
    final Tally<Work> done = new Tally<>(Work.class);

    private final ExecutorService threads = Executors.newCachedThreadPool();
    private final Random seeds;

    Workers(long seed) {
        seeds = new Random(seed);
    }

    /** A job that throws becomes a finding. */
    CompletableFuture<Void> start(String name, Job job) {
        Random random = new Random(seeds.nextLong());
        return CompletableFuture.runAsync(
                () -> {
                    try {
                        job.run(random);
                    } catch (Exception | AssertionError e) {
                        if (!threads.isShutdown()) {
                            findings.add(Kind.CAMPAIGN_FAILED, name + ": " + e);
                        }
                    }
                },
                threads);
    }

    /** Asks until the answer is one that a client would not retry. */
    Answer retrying(Supplier<Answer> request) {
        while (true) {
            try {
                Answer answer = request.get();
                if (!isTemporary(answer.status())) {
                    return answer;
                }
            } catch (CompletionException broken) {
                requireBrokenConnection(broken);
            }
            done.add(Work.REQUESTS_RETRIED, 1);
            pause(100);
        }
    }

    /** A pod's 503, or the balancer's word that a pod did not answer. */
    static boolean isTemporary(int status) {
        return status >= 502 && status <= 504;
    }

    static void requireBrokenConnection(CompletionException failure) {
        if (!(failure.getCause() instanceof IOException)) {
            throw failure;
        }
    }

    /** Ends the job if the campaign is over. */
    static void pause(long millis) {
        long end = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
        do {
            LockSupport.parkNanos(end - System.nanoTime());
            if (Thread.currentThread().isInterrupted()) {
                throw new CancellationException();
            }
        } while (end - System.nanoTime() > 0);
    }

    @Override
    public void close() {
        threads.shutdownNow();
    }
}
