package dev.feedgate.auth;

import static java.util.Objects.requireNonNull;

import dev.feedgate.auth.oidc.Issuer;
import dev.feedgate.auth.oidc.Jwt;
import dev.feedgate.config.CheckSettings;
import dev.feedgate.config.IssuerSettings;
import dev.feedgate.feed.Refusal;
import dev.feedgate.revocation.RevocationKey;
import dev.feedgate.revocation.RevocationRule;
import dev.feedgate.store.SourceLags;
import io.vertx.core.Future;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One configured check: the only code that turns a token into a {@link Verdict} for an API. Any thread may use it.
 *
 * <p>The proxies' route, introspection and explain all call {@link #judge}, so they cannot disagree. A token is good
 * only if every step agrees, and the first step that does not gives the reason:
 *
 * <ol>
 *   <li>Someone vouches for its claims: a signature of the check's issuer, that issuer's answer, or Keystone.
 *   <li>It is meant for this API, and the feed has not revoked it.
 *   <li>With {@code askIssuer}, the issuer has vouched for it recently. This comes after the second step, so that a bad
 *       JWT is never sent. The second step is then repeated, because the feed may have revoked the token meanwhile.
 *   <li>With {@code source}, the feed has that source's recent events.
 * </ol>
 */
public final class Check {
    /** Real opaque tokens are short ASCII. Anything else is refused without a call. */
    private static final Pattern OPAQUE = Pattern.compile("[!-~]{1," + IssuerSettings.MAX_TOKEN_BYTES + "}");

    private final CheckSettings settings;
    private final StaticTokens staticTokens;
    private final OidcTokens oidcTokens;
    private final @Nullable KeystoneTokens keystoneTokens;
    private final @Nullable IssuerAnswers issuerAnswers;
    private final SourceLags sourceLags;
    private final OidcTokens.Demands demands;

    Check(
            CheckSettings settings,
            StaticTokens staticTokens,
            OidcTokens oidcTokens,
            @Nullable KeystoneTokens keystoneTokens,
            @Nullable IssuerAnswers issuerAnswers,
            SourceLags sourceLags) {
        this.settings = settings;
        this.staticTokens = staticTokens;
        this.oidcTokens = oidcTokens;
        this.keystoneTokens = keystoneTokens;
        this.issuerAnswers = issuerAnswers;
        this.sourceLags = sourceLags;
        this.demands = new OidcTokens.Demands(
                settings.audience(), settings.staleFor(), settings.boundTokens(), issuerAnswers != null);
    }

    public CheckSettings settings() {
        return settings;
    }

    /**
     * Completes on the caller's context, and at once if memory has the answer.
     *
     * @param dpopScheme whether the token came under the scheme {@code DPoP}, which only a bound token may
     * @param admitCall runs before an unknown token causes a call to Keystone or the issuer, and may refuse it by throwing
     */
    public Future<Verdict> judge(String token, boolean dpopScheme, Runnable admitCall) {
        Credential credential = new Credential.Token(token);
        String fingerprint = credential.fingerprint();
        Future<Verdict> verdict;
        if (staticTokens.find(fingerprint) != null || (settings.isKeystone() && issuerOf(Jwt.parse(token)) != null)) {
            verdict = Verdict.ofFailure(Authenticator.invalid(), null);
        } else if (settings.isKeystone()) {
            verdict = requireNonNull(keystoneTokens).judge(credential, fingerprint, settings.staleFor(), admitCall);
        } else {
            verdict = new OidcRequest(token, fingerprint, dpopScheme, admitCall).judge();
        }
        return settings.source() == null ? verdict : verdict.map(this::unlessSourceLags);
    }

    /**
     * The token's names, if anyone vouches for them. A verdict lacks them where it was reached without verifying the
     * signature, as for an expired JWT, so then the signature is verified here.
     */
    public Future<Optional<TokenDescription>> describe(String token, Verdict verdict) {
        if (verdict.token() != null) {
            return Future.succeededFuture(Optional.of(verdict.token().describe(token)));
        }
        Jwt jwt = Jwt.parse(token);
        Issuer issuer = issuerOf(jwt);
        return jwt == null || issuer == null
                ? Future.succeededFuture(Optional.empty())
                : issuer.signedClaims(jwt)
                        .map(claims -> Optional.of(TokenDescription.of(claims)))
                        .otherwise(Optional.empty());
    }

    private @Nullable Issuer issuerOf(@Nullable Jwt jwt) {
        return jwt == null ? null : oidcTokens.issuer(jwt.issuer());
    }

    /**
     * Turns a good verdict into an unknown one while the source lags. A missed event could not undo a refusal, so
     * refusals stand.
     */
    private Verdict unlessSourceLags(Verdict verdict) {
        String source = requireNonNull(settings.source());
        return verdict instanceof Verdict.Good && !sourceLags.isReadWithin(source, settings.maxSourceLag())
                ? new Verdict.Unknown(
                        Refusal.unavailable("the source " + source + " has not been read within maxSourceLag")
                                .getMessage(),
                        verdict.token())
                : verdict;
    }

    /** The steps for one token of an OIDC issuer. */
    private final class OidcRequest {
        private final String token;
        private final String fingerprint;
        private final boolean dpopScheme;
        private final Runnable admitCall;
        private final long arrival = System.currentTimeMillis();

        OidcRequest(String token, String fingerprint, boolean dpopScheme, Runnable admitCall) {
            this.token = token;
            this.fingerprint = fingerprint;
            this.dpopScheme = dpopScheme;
            this.admitCall = admitCall;
        }

        Future<Verdict> judge() {
            OidcGrant known = oidcTokens.known(fingerprint);
            if (known != null && known.issuer().settings().url().equals(settings.issuer())) {
                return judgeJwt(known);
            }
            Jwt jwt = Jwt.parse(token);
            if (jwt == null) {
                return judgeOpaque();
            }
            if (!jwt.issuer().equals(settings.issuer())) {
                return refuse("it is from another issuer", null);
            }
            return oidcTokens
                    .verifySignature(requireNonNull(issuerOf(jwt)), jwt, fingerprint, issuerAnswers != null)
                    .compose(this::judgeJwt, failure -> Verdict.ofFailure(failure, null));
        }

        private Future<Verdict> judgeJwt(OidcGrant signed) {
            Future<Verdict> verdict = judgeClaims(signed);
            return issuerAnswers == null
                    ? verdict
                    : verdict.compose(
                            first -> first instanceof Verdict.Good ? issuerAnswers.answer(question(signed)) : verdict);
        }

        private Future<Verdict> judgeOpaque() {
            if (issuerAnswers == null) {
                return refuse("it is not a JWT", null);
            }
            return OPAQUE.matcher(token).matches()
                    ? issuerAnswers.answer(question(null))
                    : refuse("it is too long, or is not plain ASCII", null);
        }

        private IssuerAnswers.Question question(@Nullable OidcGrant signed) {
            RevocationKey key = signed == null
                    ? RevocationRule.keyOfId(token)
                    : signed.token().ownKey();
            return new IssuerAnswers.Question(token, key, signed, arrival, admitCall, this::judgeClaims);
        }

        private Future<Verdict> judgeClaims(OidcGrant grant) {
            if (dpopScheme && !grant.token().isBound() && !grant.token().isLightweight()) {
                return refuse("it came under the scheme DPoP, and is not bound to a key (cnf)", grant);
            }
            return oidcTokens.judge(grant, demands);
        }

        private static Future<Verdict> refuse(String cause, @Nullable OidcGrant grant) {
            return Future.succeededFuture(Verdict.Refused.because(cause, grant));
        }
    }
}
