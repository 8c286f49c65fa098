package dev.feedgate.auth;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.auth.oidc.IntrospectionClient;
import dev.feedgate.auth.oidc.Issuer;
import dev.feedgate.auth.oidc.TokenClaims;
import dev.feedgate.auth.oidc.VerifiedToken;
import dev.feedgate.config.AskIssuerSettings;
import dev.feedgate.config.CheckSettings;
import dev.feedgate.feed.Refusal;
import dev.feedgate.observe.OutageLog;
import dev.feedgate.observe.Shedding;
import dev.feedgate.revocation.RevocationKey;
import dev.feedgate.revocation.RevocationRule;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * One check's {@code askIssuer}. Any thread may use it.
 *
 * <p>It lets a token pass only if the issuer vouched for it within {@code cacheFor} of the request's arrival, either by
 * issuing it or by calling it active. An answer's age counts from when its call began, so a slow answer cannot stretch
 * that time. While the issuer fails, the check's {@code staleFor} is added. An inactive answer ends all earlier vouching.
 */
final class IssuerAnswers {
    /**
     * Unknown opaque tokens may use only this many calls, so that a flood of junk leaves room for JWTs that verify and
     * for tokens that were once active.
     */
    private static final int MAX_CALLS_FOR_UNKNOWN = IntrospectionClient.MAX_CALLS * 3 / 4;

    private static final int MAX_REJECTED = 20_000;

    /** During an outage, a token that {@code staleFor} covers waits only this long, or its proxy would give up first. */
    private static final long OUTAGE_WAIT_MILLIS = 500;

    /**
     * The issuer's word that a token was active.
     *
     * @param at when the issuer vouched, in epoch milliseconds
     * @param until when the issuer has to be asked again
     * @param described an opaque or lightweight token as the answer describes it; null for a JWT that describes itself
     * @param refused set in place of {@code described} if the answer does not describe an access token
     */
    private record Vouching(
            long at, long until, @Nullable OidcGrant described, Verdict.@Nullable Refused refused, int weight) {
        boolean isRecentFor(Question question) {
            return question.arrival() < until;
        }
    }

    /**
     * @param key what the answer is remembered under. It is the same for each spelling of a JWT's signature, since what
     *     the issuer says about one spelling holds for them all
     * @param signed the token's verified JWT; null for an opaque token
     * @param arrival when the request arrived, in epoch milliseconds
     * @param admitCall runs before an opaque token that was never active causes a call, and may refuse it by throwing
     * @param judge decides about a token that the issuer has vouched for, by its audience and the feed
     */
    record Question(
            String token,
            RevocationKey key,
            @Nullable OidcGrant signed,
            long arrival,
            Runnable admitCall,
            Function<OidcGrant, Future<Verdict>> judge) {
        boolean needsDescribing() {
            return signed == null || signed.token().isLightweight();
        }

        /** Leaves out the token, which must not reach the log. */
        @Override
        public String toString() {
            return "a question about a token";
        }
    }

    private final Issuer issuer;
    private final OidcTokens tokens;
    private final IntrospectionClient client;
    private final Duration cacheFor;
    private final Duration staleFor;
    private final RemoteAnswers<RevocationKey, Vouching> answers;
    private final EndedTokens ended;
    private final OutageLog outage;
    private final Timer active;
    private final Timer inactive;
    private final Timer failed;

    /**
     * Whether the latest call failed only after {@link #OUTAGE_WAIT_MILLIS}, so that the next is likely to hang too.
     */
    private volatile boolean hanging;

    /** @param memory how many bytes the remembered answers may take */
    IssuerAnswers(
            Vertx vertx, CheckSettings check, Issuer issuer, OidcTokens tokens, long memory, MeterRegistry metrics) {
        AskIssuerSettings settings = requireNonNull(check.askIssuer());
        this.issuer = issuer;
        this.tokens = tokens;
        this.client = new IntrospectionClient(vertx, issuer.settings(), settings);
        this.cacheFor = settings.cacheFor();
        this.staleFor = check.staleFor();
        this.answers = new RemoteAnswers<>(
                vertx,
                new RemoteAnswers.Limits(
                        issuer.settings().maxTokenAge().plus(RevocationRule.LEEWAY), memory, MAX_REJECTED),
                Vouching::weight,
                new Shedding(metrics, "issuer", "too many tokens are waiting for their issuer"));
        this.ended = new EndedTokens(cacheFor.plus(staleFor));
        this.outage = new OutageLog(
                LoggerFactory.getLogger(IssuerAnswers.class), "Asking the issuer of the check " + check.name());
        this.active = timer(check, "active", metrics);
        this.inactive = timer(check, "inactive", metrics);
        this.failed = timer(check, "error", metrics);
    }

    Future<Verdict> answer(Question question) {
        Vouching latest = latest(question);
        if (latest != null && latest.isRecentFor(question)) {
            return verdict(question, latest);
        }
        // If the feed has revoked the token by what the issuer said of it earlier, the issuer need not be reached.
        if (latest != null && latest.described() != null && latest.described().isRevoked()) {
            return verdict(question, latest)
                    .compose(verdict -> verdict instanceof Verdict.Refused
                            ? Future.succeededFuture(verdict)
                            : renew(question, latest));
        }
        return renew(question, latest);
    }

    private Future<Verdict> renew(Question question, @Nullable Vouching latest) {
        RemoteAnswers.Admission admission = question.signed() == null && latest == null
                ? new RemoteAnswers.Admission(MAX_CALLS_FOR_UNKNOWN, question.admitCall())
                : new RemoteAnswers.Admission(IntrospectionClient.MAX_CALLS, () -> {});
        // A call that this request joins may have begun too long ago. A second call begins after the request arrived.
        Future<Optional<Vouching>> asked = ask(question, admission)
                .compose(answer -> answer.isPresent() && !answer.get().isRecentFor(question)
                        ? ask(question, admission)
                        : Future.succeededFuture(answer));
        if (hanging && isCoveredByStaleFor(question, latest)) {
            asked = asked.timeout(OUTAGE_WAIT_MILLIS, TimeUnit.MILLISECONDS);
        }
        return asked.compose(
                answer -> answer.isPresent()
                        ? verdict(question, answer.get())
                        : Future.succeededFuture(inactive(question)),
                failure -> withoutAnswer(question, failure));
    }

    private @Nullable Vouching latest(Question question) {
        Vouching answer = answers.accepted(question.key());
        if (answer != null || question.needsDescribing()) {
            return answer;
        }
        // An iat in the future shows a clock that is ahead, and so does not tell when the issuer vouched.
        long issuedAt = requireNonNull(question.signed()).token().issuedAt();
        return issuedAt > System.currentTimeMillis() || ended.mayHave(question.key(), issuedAt)
                ? null
                : new Vouching(issuedAt, issuedAt + cacheFor.toMillis(), null, null, 0);
    }

    private Future<Optional<Vouching>> ask(Question question, RemoteAnswers.Admission admission) {
        return answers.ask(question.key(), answer -> answer.isRecentFor(question), admission, () -> call(question));
    }

    private Future<Optional<Vouching>> call(Question question) {
        long began = System.currentTimeMillis();
        return client.ask(question.token()).transform(outcome -> {
            long took = System.currentTimeMillis() - began;
            hanging = outcome.failed() && took > OUTAGE_WAIT_MILLIS;
            if (outcome.failed()) {
                failed.record(took, TimeUnit.MILLISECONDS);
                outage.failed(OutageLog.describe(outcome.cause()));
                return Future.failedFuture(notConfirmed());
            }
            outage.worked();
            Optional<JsonNode> answer = outcome.result();
            (answer.isPresent() ? active : inactive).record(took, TimeUnit.MILLISECONDS);
            if (answer.isEmpty() && question.signed() != null) {
                ended.add(question.key(), question.signed().token().issuedAt());
            }
            return Future.succeededFuture(answer.map(json -> vouching(question, json, began)));
        });
    }

    private Vouching vouching(Question question, JsonNode answer, long began) {
        long until = began + RemoteAnswers.lifetime(cacheFor);
        if (!question.needsDescribing()) {
            return new Vouching(began, until, null, null, 250);
        }
        // The answer is kept as text, which takes a fraction of the memory of its tree.
        String json = answer.toString();
        TokenClaims claims = issuer.claims(question.token(), json);
        try {
            VerifiedToken signed =
                    question.signed() == null ? null : question.signed().token();
            OidcGrant grant = tokens.grant(issuer, issuer.accept(claims, signed), json);
            return new Vouching(began, until, grant, null, 250 + grant.weight());
        } catch (Refusal notAnAccessToken) {
            // The refusal is remembered like any active answer, so that a refresh token does not cost a call each time.
            Describable token = text -> TokenDescription.of(issuer.claims(text, json));
            Verdict.Refused refused = new Verdict.Refused(notAnAccessToken.getMessage(), token, List.of());
            return new Vouching(began, until, null, refused, 400 + 2 * json.length());
        }
    }

    private Future<Verdict> withoutAnswer(Question question, Throwable failure) {
        Vouching latest = latest(question);
        if (latest != null && isCoveredByStaleFor(question, latest)) {
            return verdict(question, latest);
        }
        return Verdict.ofFailure(failure instanceof TimeoutException ? notConfirmed() : failure, question.signed());
    }

    private boolean isCoveredByStaleFor(Question question, @Nullable Vouching latest) {
        return latest != null
                && !staleFor.isZero()
                && question.arrival() < latest.at() + cacheFor.toMillis() + staleFor.toMillis();
    }

    private static Future<Verdict> verdict(Question question, Vouching vouching) {
        if (vouching.refused() != null) {
            return Future.succeededFuture(vouching.refused());
        }
        return question.judge()
                .apply(vouching.described() != null ? vouching.described() : requireNonNull(question.signed()));
    }

    private static Verdict inactive(Question question) {
        return Verdict.Refused.because("its issuer says that it is not active", question.signed());
    }

    private static Refusal notConfirmed() {
        return Refusal.unavailable("the issuer did not confirm the token");
    }

    private static Timer timer(CheckSettings check, String result, MeterRegistry metrics) {
        return Timer.builder("feedgate.issuer.calls")
                .description("Calls to an issuer's introspection endpoint, by check and result")
                .tags("check", check.name(), "result", result)
                .register(metrics);
    }
}
