package dev.feedgate.campaign;

import dev.feedgate.campaign.Token.Ending;
import dev.feedgate.support.Client;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestIssuer;
import io.vertx.core.json.JsonObject;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Predicate;

/** Issues tokens, ends them in every way, and offers them to each {@link Checker}. Any thread may use it. */
final class Tokens {
    static final String LOGOUT_SOURCE = "sso";

    private static final int IN_USE = 8;
    private static final int MAX_DATED_AHEAD = 40;

    /** Tokens are checked for a little longer than any pod may pass them. */
    private static final long KEPT_MILLIS = Retentions.LONGEST_MILLIS + 5000;

    /** An acknowledged revocation of a user's tokens, including those that will be issued before a time to come. */
    private record DatedAhead(String user, Instant issuedBefore, long acknowledgedAt) {}

    private final TestIssuer issuer;
    private final Client balancer;
    private final Entries entries;
    private final Publisher publisher;
    private final Workers workers;
    private final Set<String> loggedOut;

    // Each list has its oldest item first.
    private final List<Token> all = new ArrayList<>();
    private final List<Token> inUse = new ArrayList<>();
    private final List<Token> ended = new ArrayList<>();
    private final List<DatedAhead> datedAhead = new ArrayList<>();

    /** @param loggedOut receives each session and user that a logout token names */
    Tokens(
            TestIssuer issuer,
            Client balancer,
            Entries entries,
            Publisher publisher,
            Workers workers,
            Set<String> loggedOut) {
        this.issuer = issuer;
        this.balancer = balancer;
        this.entries = entries;
        this.publisher = publisher;
        this.workers = workers;
        this.loggedOut = loggedOut;
        for (int i = 0; i < IN_USE; i++) {
            inUse.add(issue(newClaims(), false));
        }
        all.addAll(inUse);
    }

    /** A new JWT that reads the tenant t1, and that nothing will end. */
    String forReader() {
        return TestIssuer.sign(newClaims());
    }

    void revokeOne(Random random) {
        Token token = replaceOldest(random);
        token.beginEnding(Ending.REVOKED);
        publish(revocation(token, random));
        finishEnding(token, System.currentTimeMillis());
        workers.done.add(Work.TOKENS_REVOKED, 1);
    }

    /** The logout token names the session, the user or both, and each name becomes one entry. */
    void logOutOne(Random random) {
        Token token = replaceOldest(random);
        JsonObject claims = issuer.logoutClaims();
        claims.remove("sid");
        claims.remove("sub");
        for (String name : any(List.of(List.of("sid"), List.of("sub"), List.of("sid", "sub")), random)) {
            claims.put(name, token.claims.getString(name));
            loggedOut.add(token.claims.getString(name));
        }
        String logoutToken = TestIssuer.sign(claims);
        token.beginEnding(Ending.LOGGED_OUT);
        workers.retrying(() -> balancer.logOut(LOGOUT_SOURCE, logoutToken)).expect(200);
        finishEnding(token, System.currentTimeMillis());
        workers.done.add(Work.BACK_CHANNEL_LOGOUTS, 1);
    }

    void endOneSilently(Random random) {
        Token token = replaceOldest(random);
        token.beginEnding(Ending.SILENT);
        issuer.answers.remove(token.value);
        finishEnding(token, System.currentTimeMillis());
    }

    /** Lets a token grow old with nothing to end it. */
    void spareOne(Random random) {
        replaceOldest(random);
    }

    /** Dates a revocation some seconds or some minutes ahead. Pods keep the two kinds in different places. */
    void revokeAhead(Random random) {
        String user = newClaims().getString("sub");
        Instant issuedBefore = Instant.now().plusSeconds(20 + random.nextInt(random.nextBoolean() ? 40 : 500));
        publish(TestEvent.revocation("USER", user, issuedBefore));
        remember(new DatedAhead(user, issuedBefore, System.currentTimeMillis()));
    }

    /**
     * Issues a token to a user whose revocation was dated ahead. The token is young, so once retention has removed the
     * entry, only the kept revocation can refuse it. After the revocation's time, the user's new tokens are good.
     */
    void issueToRevokedUser(Random random) {
        DatedAhead revocation = anyDatedAhead(random);
        if (revocation == null) {
            return;
        }
        Token token = issue(newClaims().put("sub", revocation.user()), random.nextInt(4) == 0);
        if (token.issuedAt < revocation.issuedBefore().toEpochMilli()) {
            token.beginEnding(Ending.REVOKED_AHEAD);
            token.finishEnding(revocation.acknowledgedAt());
        }
        offer(token);
    }

    /** A token that is about to end, and that the pod should have in its caches by then. */
    synchronized Token anyInUse(Random random) {
        return any(inUse, random);
    }

    synchronized Token ofAnyAge(Random random) {
        return any(all, random);
    }

    /** The token that ended last among those that match, or null if none matches. */
    synchronized Token lastEnded(Predicate<Token> matches) {
        for (int i = ended.size() - 1; i >= 0; i--) {
            if (matches.test(ended.get(i))) {
                return ended.get(i);
            }
        }
        return null;
    }

    private JsonObject newClaims() {
        return issuer.claims().put("iat", Instant.now().getEpochSecond());
    }

    private Token issue(JsonObject claims, boolean opaque) {
        return new Token(
                opaque ? issuer.opaque(claims) : issuer.activate(TestIssuer.sign(claims), claims), claims, opaque);
    }

    private void publish(TestEvent event) {
        int number = entries.take(1);
        publisher.send(number, entries.numbered(number, event));
    }

    private static TestEvent revocation(Token token, Random random) {
        // The comparison with iat is strict, and the token may be from this very millisecond.
        Instant now = Instant.now().plusMillis(1);
        String user = token.claims.getString("sub");
        return switch (random.nextInt(4)) {
            case 0 -> TestEvent.token(token.opaque ? token.value : token.claims.getString("jti"));
            case 1 -> TestEvent.revocation("SESSION", token.claims.getString("sid"), now);
            case 2 -> TestEvent.trr(user).withProduct("tokenCreationDate", now.toString());
            default -> TestEvent.user(null).with("resourceId", user).with("eventTime", now.toString());
        };
    }

    /** Puts a new token in use, and returns the token that has been in use the longest. */
    private Token replaceOldest(Random random) {
        Token next = issue(newClaims(), random.nextInt(3) == 0);
        synchronized (this) {
            offer(next);
            inUse.add(next);
            return inUse.remove(0);
        }
    }

    private synchronized void offer(Token token) {
        all.add(token);
        while (all.get(0).issuedAt < token.issuedAt - KEPT_MILLIS) {
            Token old = all.remove(0);
            ended.remove(old);
            issuer.answers.remove(old.value);
        }
    }

    private synchronized void finishEnding(Token token, long time) {
        token.finishEnding(time);
        ended.add(token);
    }

    private synchronized void remember(DatedAhead revocation) {
        datedAhead.add(revocation);
        if (datedAhead.size() > MAX_DATED_AHEAD) {
            datedAhead.remove(0);
        }
    }

    private synchronized DatedAhead anyDatedAhead(Random random) {
        return datedAhead.isEmpty() ? null : any(datedAhead, random);
    }

    private static <T> T any(List<T> items, Random random) {
        return items.get(random.nextInt(items.size()));
    }
}
