package dev.feedgate.http.logout;

import dev.feedgate.auth.Authenticator;
import dev.feedgate.auth.oidc.Issuer;
import dev.feedgate.config.Settings;
import dev.feedgate.config.SourceSettings;
import dev.feedgate.feed.Refusal;
import dev.feedgate.http.exchange.Exchange;
import dev.feedgate.http.exchange.FormReader;
import dev.feedgate.http.exchange.Headers;
import dev.feedgate.observe.OutageLog;
import dev.feedgate.source.backchannel.LogoutEntries;
import dev.feedgate.store.Store;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Takes the logout tokens that issuers post (OpenID Connect Back-Channel Logout 1.0). Any thread may use it.
 *
 * <p>Most issuers send a token only once. So 200 is sent only after the entries are stored, the work goes on even if the
 * issuer hangs up, and each token that could not be stored is counted and logged.
 */
public final class LogoutHandler {
    private static final Logger LOG = LoggerFactory.getLogger(LogoutHandler.class);

    private record Source(
            Issuer issuer,
            List<String> clients,
            LogoutEntries entries,
            Counter stored,
            Counter refused,
            Counter lost,
            OutageLog outage,
            OutageLog refusals) {}

    private final Map<String, Source> sources = new HashMap<>();
    private final FormReader forms;

    public LogoutHandler(
            Settings settings, Authenticator authenticator, Store store, FormReader forms, MeterRegistry metrics) {
        this.forms = forms;
        for (SourceSettings source : settings.sources()) {
            if (source.server() instanceof SourceSettings.Backchannel backchannel) {
                sources.put(
                        source.name(),
                        new Source(
                                authenticator.issuer(backchannel.issuer()),
                                backchannel.clients(),
                                new LogoutEntries(settings, source, store),
                                counter(source, "stored", metrics),
                                counter(source, "refused", metrics),
                                counter(source, "unavailable", metrics),
                                new OutageLog(LOG, "Storing logouts of the source " + source.name()),
                                new OutageLog(LOG, "Accepting logout tokens for the source " + source.name())));
            }
        }
    }

    public void handle(Exchange exchange, String name) {
        Source source = sources.get(name);
        if (source == null) {
            throw new Refusal(404, "no back-channel source has this name; the setting sources lists them");
        }
        forms.read(exchange, false)
                .compose(form -> source.issuer().verifyLogout(form.required("logout_token"), source.clients()))
                .compose(source.entries()::store)
                .onSuccess(stored -> accept(exchange, source))
                .onFailure(failure -> refuse(exchange, source, failure));
    }

    private static void accept(Exchange exchange, Source source) {
        source.stored().increment();
        source.outage().worked();
        source.refusals().worked();
        exchange.attempt(() -> {
            exchange.prepare(200).putHeader(Headers.CACHE_CONTROL, Headers.NO_STORE);
            exchange.end();
        });
    }

    /** An issuer rarely shows why its call was refused, so the reason goes to the log too. */
    private static void refuse(Exchange exchange, Source source, Throwable failure) {
        if (failure instanceof Refusal refusal && refusal.status() < 500) {
            source.refused().increment();
            source.refusals().failed(refusal.getMessage());
            exchange.fail(refusal.status() == 401 ? Refusal.invalid(refusal.getMessage()) : refusal);
        } else {
            source.lost().increment();
            source.outage().failed(OutageLog.describe(failure));
            exchange.fail(failure);
        }
    }

    private static Counter counter(SourceSettings source, String result, MeterRegistry metrics) {
        return Counter.builder("feedgate.logouts")
                .description("Back-channel logout tokens, by source and result")
                .tags("source", source.name(), "result", result)
                .register(metrics);
    }
}
