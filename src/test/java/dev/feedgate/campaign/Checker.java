package dev.feedgate.campaign;

import dev.feedgate.campaign.Findings.Kind;
import dev.feedgate.campaign.Token.Ending;
import dev.feedgate.support.Client;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletionException;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;

/** Asks one check at one address about tokens, by any route, and holds each verdict against the rule in {@link Token}. */
final class Checker {
    private static final int MAX_PASSED = 50;
    private static final List<Route> ROUTES = List.of(Route.values());

    /**
     * What is going on around the check. This only decides what a verdict is counted as, and never excuses a verdict.
     *
     * @param expiredThrough retention has removed the entries that were published before this time
     */
    record Circumstances(BooleanSupplier databaseCutOff, BooleanSupplier issuerFailing, LongSupplier expiredThrough) {}

    private final CheckKind check;
    private final Client client;
    private final Circumstances circumstances;
    private final Tokens tokens;
    private final Workers workers;

    /** The tokens that this check passed lately, oldest first. It may still have them in a cache. */
    private final Set<Token> passed = new LinkedHashSet<>();

    Checker(CheckKind check, Client client, Circumstances circumstances, Tokens tokens, Workers workers) {
        this.check = check;
        this.client = client;
        this.circumstances = circumstances;
        this.tokens = tokens;
        this.workers = workers;
    }

    /** A request that gets no verdict is not repeated, since another token is the most telling one by then. */
    void checkOne(Random random) {
        Token token = pick(random);
        Route route = ROUTES.get(random.nextInt(ROUTES.size()));
        boolean cutOff = circumstances.databaseCutOff().getAsBoolean();
        boolean issuerFailing = circumstances.issuerFailing().getAsBoolean();
        long sentAt = System.currentTimeMillis();
        int status;
        try {
            status = route.ask(client, check, token.value);
        } catch (CompletionException broken) {
            Workers.requireBrokenConnection(broken);
            return;
        }
        if (status == 200 || status == 401) {
            judge(token, route, status == 200, sentAt);
        } else if (!Workers.isTemporary(status)) {
            workers.findings.add(Kind.WRONG_ANSWER, describe(token, route) + " got " + status);
        }
        if (status == 200) {
            remember(token);
            if (check == CheckKind.STALE
                    && cutOff
                    && circumstances.databaseCutOff().getAsBoolean()) {
                count(Work.PASSES_WITHOUT_THE_DATABASE);
            }
        }
        if (status == 503 && check.asksIssuer() && issuerFailing) {
            count(Work.CHECKS_UNDECIDED_WITHOUT_THE_ISSUER);
        }
    }

    private void judge(Token token, Route route, boolean passes, long sentAt) {
        count(route.work);
        switch (token.expected(check, sentAt, System.currentTimeMillis())) {
            case PASS -> {
                count(token.opaque ? Work.CHECKS_OF_GOOD_OPAQUE_TOKENS : Work.CHECKS_OF_GOOD_JWTS);
                if (!passes) {
                    workers.findings.add(Kind.GOOD_TOKEN_REFUSED, describe(token, route));
                }
            }
            case REFUSAL_AS_ENDED -> {
                count(kindOfEnded(token));
                if (passes) {
                    workers.findings.add(
                            Kind.ENDED_TOKEN_PASSED,
                            "%s, %s %d ms before the request"
                                    .formatted(describe(token, route), token.ending(), sentAt - token.endedAt()));
                }
            }
            case REFUSAL_AS_TOO_OLD -> {
                count(Work.CHECKS_OF_TOO_OLD_TOKENS);
                if (passes) {
                    workers.findings.add(Kind.TOO_OLD_TOKEN_PASSED, describe(token, route));
                }
            }
            case EITHER -> {}
        }
    }

    private Work kindOfEnded(Token token) {
        if (token.ending() == Ending.SILENT) {
            return token.opaque ? Work.CHECKS_OF_SILENTLY_ENDED_OPAQUE_TOKENS : Work.CHECKS_OF_SILENTLY_ENDED_JWTS;
        }
        if (token.endedAt() < circumstances.expiredThrough().getAsLong()) {
            return token.ending() == Ending.REVOKED_AHEAD
                    ? Work.CHECKS_AFTER_AN_ENTRY_DATED_AHEAD_EXPIRED
                    : Work.CHECKS_AFTER_THE_ENTRY_EXPIRED;
        }
        return token.ending() == Ending.LOGGED_OUT ? Work.CHECKS_OF_LOGGED_OUT_TOKENS : Work.CHECKS_OF_REVOKED_TOKENS;
    }

    /** Prefers tokens whose grace has just run out, since a pod that lags or caches for too long would pass those. */
    private Token pick(Random random) {
        long now = System.currentTimeMillis();
        Token token = switch (random.nextInt(5)) {
            case 0 -> tokens.anyInUse(random);
            case 1 -> takePassedAndOverdue(now);
            case 2 -> tokens.lastEnded(ended -> ended.suits(check) && ended.isOverdue(check, now));
            default -> tokens.ofAnyAge(random);
        };
        return token != null && token.suits(check) ? token : pick(random);
    }

    private Token takePassedAndOverdue(long now) {
        Token token = passed.stream()
                .filter(each -> each.isOverdue(check, now))
                .reduce((older, newer) -> newer)
                .orElse(null);
        passed.remove(token);
        return token;
    }

    private void remember(Token token) {
        passed.add(token);
        if (passed.size() > MAX_PASSED) {
            passed.remove(passed.iterator().next());
        }
    }

    private String describe(Token token, Route route) {
        return "%s of the check %s, for %s aged %d ms"
                .formatted(
                        route,
                        check.id(),
                        token.opaque ? "an opaque token" : "a JWT",
                        System.currentTimeMillis() - token.issuedAt);
    }

    private void count(Work work) {
        workers.done.add(work, 1);
    }
}
