package dev.feedgate.campaign;

import dev.feedgate.support.TestIssuer;
import io.vertx.core.json.JsonObject;
import java.util.Locale;

/** The checks that every pod has, and for how long each may go on passing a token that has ended. */
enum CheckKind {
    PLAIN(0, 0),
    STALE(0, 1000),
    ASKING(2000, 0),
    ASKING_STALE(2000, 1000);

    /** A revocation takes effect on every pod within this time. */
    private static final long SPREAD_MILLIS = 1000;

    private final long cacheForMillis;
    private final long staleForMillis;

    /** @param cacheForMillis 0 for a check without {@code askIssuer} */
    CheckKind(long cacheForMillis, long staleForMillis) {
        this.cacheForMillis = cacheForMillis;
        this.staleForMillis = staleForMillis;
    }

    /** The check's name in the configuration and in URLs. */
    String id() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    JsonObject settings(TestIssuer issuer) {
        return (asksIssuer() ? issuer.askingCheck(id(), cacheForMillis + "ms") : issuer.plainCheck(id()))
                .put("staleFor", staleForMillis + "ms");
    }

    boolean asksIssuer() {
        return cacheForMillis > 0;
    }

    /** For how many milliseconds after this kind of ending the check may still pass a token. */
    long grace(Token.Ending ending) {
        return (ending == Token.Ending.SILENT ? cacheForMillis : SPREAD_MILLIS) + staleForMillis;
    }
}
