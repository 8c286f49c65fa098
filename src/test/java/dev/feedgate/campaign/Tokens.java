package dev.feedgate.campaign;

import dev.feedgate.campaign.Findings.Kind;
import dev.feedgate.support.Client;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestIssuer;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;

/** Issues JWTs, revokes them, and judges what the check says of them. Any thread may use it. */
final class Tokens {
    private static final long GRACE_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final int KEPT = 5000;

    private static final class Token {
        final JsonObject claims;
        final String jwt;

        /** From now on either answer is right, until the grace after the acknowledgement is over. */
        volatile boolean revoking;

        volatile Long acknowledgedAt;

        Token(JsonObject claims) {
            this.claims = claims;
            this.jwt = TestIssuer.sign(claims);
        }

        boolean mustFailAt(long time) {
            return acknowledgedAt != null && time - acknowledgedAt > GRACE_NANOS;
        }
    }

    private final TestIssuer issuer;
    private final Entries entries;
    private final Publisher publisher;
    private final Workers workers;

    /** Oldest first. */
    private final List<Token> good = new ArrayList<>();

    private final List<Token> revoked = new ArrayList<>();

    Tokens(TestIssuer issuer, Entries entries, Publisher publisher, Workers workers) {
        this.issuer = issuer;
        this.entries = entries;
        this.publisher = publisher;
        this.workers = workers;
        for (int i = 0; i < 8; i++) {
            good.add(issue());
        }
    }

    /** One that is never revoked, and reads the tenant t1. */
    String forReader() {
        return issue().jwt;
    }

    /** Replaces the oldest good token, which the pods have most likely cached by now. */
    void revokeOne(Random random) {
        Token token = replaceOldest(issue());
        int number = entries.take(1);
        token.revoking = true;
        publisher.send(number, entries.numbered(number, revocation(token.claims, random)));
        token.acknowledgedAt = System.nanoTime();
        keep(token);
        workers.done.add(Work.TOKENS_REVOKED, 1);
    }

    void checkOne(Client client, Random random) {
        Token token = pick(random);
        long[] sentAt = new long[1];
        int status = workers.retrying(() -> {
                    sentAt[0] = System.nanoTime();
                    return TestIssuer.check(client, token.jwt);
                })
                .status();
        if (status != 200 && status != 401) {
            workers.findings.add(Kind.WRONG_ANSWER, "a check got " + status);
        } else if (token.mustFailAt(sentAt[0])) {
            workers.done.add(Work.CHECKS_OF_REVOKED_TOKENS, 1);
            if (status == 200) {
                workers.findings.add(
                        Kind.REVOKED_TOKEN_PASSED,
                        "200 for a request sent %d ms after the acknowledgement"
                                .formatted(TimeUnit.NANOSECONDS.toMillis(sentAt[0] - token.acknowledgedAt)));
            }
        } else if (!token.revoking) {
            workers.done.add(Work.CHECKS_OF_GOOD_TOKENS, 1);
            if (status == 401) {
                workers.findings.add(Kind.GOOD_TOKEN_REFUSED, "401 for a token that nobody had revoked");
            }
        }
    }

    private Token issue() {
        return new Token(issuer.claims().put("exp", Instant.now().getEpochSecond() + TimeUnit.DAYS.toSeconds(1)));
    }

    private static TestEvent revocation(JsonObject claims, Random random) {
        Instant now = Instant.now();
        String user = claims.getString("sub");
        return switch (random.nextInt(4)) {
            case 0 -> TestEvent.token(claims.getString("jti"));
            case 1 -> TestEvent.revocation("SESSION", claims.getString("sid"), now);
            case 2 -> TestEvent.trr(user).withProduct("tokenCreationDate", now.toString());
            default -> TestEvent.user(null).with("resourceId", user).with("eventTime", now.toString());
        };
    }

    private synchronized Token replaceOldest(Token next) {
        good.add(next);
        return good.remove(0);
    }

    private synchronized void keep(Token token) {
        revoked.add(token);
        if (revoked.size() > KEPT) {
            // Some of every age stay.
            revoked.remove(token.jwt.hashCode() & 0x7ff);
        }
    }

    /** Most often the token whose grace has just run out, since a pod that lags would pass it. */
    private synchronized Token pick(Random random) {
        int choice = random.nextInt(4);
        if (choice == 0 || revoked.isEmpty()) {
            return good.get(random.nextInt(good.size()));
        }
        int index = choice == 1 ? random.nextInt(revoked.size()) : revoked.size() - 1;
        while (index > 0 && !revoked.get(index).mustFailAt(System.nanoTime())) {
            index--;
        }
        return revoked.get(index);
    }
}
