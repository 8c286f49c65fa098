package dev.feedgate.http.exchange;

import static java.util.Objects.requireNonNullElse;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.netty.handler.ipfilter.IpSubnetFilterRule;
import io.vertx.core.http.HttpServerRequest;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gives requests their ids, and records how they ended: in the metrics, and in the access log if it is on. */
public final class RequestLog {
    private static final Logger ACCESS = LoggerFactory.getLogger("dev.feedgate.access");
    private static final Pattern USABLE_ID = Pattern.compile("[\\w.:-]{1,64}");

    /** The path after a check's name is not logged, because it belongs to the protected API and may hold secrets. */
    private static final Pattern CHECKED_PATH = Pattern.compile("(?s)^(/identity/check/[^/]*)/.*");

    private static final int STATUSES = 600;
    private static final Duration[] BUCKETS = IntStream.of(
                    1, 2, 5, 10, 25, 50, 100, 250, 500, 1000, 2500, 10_000, 60_000)
            .mapToObj(Duration::ofMillis)
            .toArray(Duration[]::new);

    private final boolean access;
    private final List<IpSubnetFilterRule> trustedProxies;
    private final MeterRegistry metrics;
    private final AtomicReferenceArray<@Nullable Timer> timers =
            new AtomicReferenceArray<>(RequestKind.values().length * STATUSES);

    public RequestLog(boolean access, List<IpSubnetFilterRule> trustedProxies, MeterRegistry metrics) {
        this.trustedProxies = trustedProxies;
        this.access = access;
        this.metrics = metrics;
        timer(RequestKind.FEED, 200);
    }

    /** Returns the id that a balancer gave the request, so that the two logs can be joined, or else a random id. */
    static String idOf(HttpServerRequest request) {
        String given = request.getHeader(Headers.REQUEST_ID);
        return given != null && USABLE_ID.matcher(given).matches()
                ? given
                : HexFormat.of().toHexDigits(ThreadLocalRandom.current().nextLong());
    }

    /**
     * Records a finished request. The query string is never logged, because a search for a revoked token contains that
     * token.
     */
    void record(
            HttpServerRequest request,
            String id,
            RequestKind kind,
            @Nullable String principalId,
            int status,
            long nanos) {
        timer(kind, status).record(nanos, TimeUnit.NANOSECONDS);
        if (access) {
            ACCESS.atInfo()
                    .addKeyValue("requestId", id)
                    .addKeyValue("client", ClientAddress.of(request, trustedProxies))
                    .addKeyValue("principal", principalId)
                    .addKeyValue("method", request.method().name())
                    .addKeyValue(
                            "path",
                            CHECKED_PATH
                                    .matcher(requireNonNullElse(request.path(), ""))
                                    .replaceFirst("$1"))
                    .addKeyValue("status", status)
                    .addKeyValue("millis", Math.round(nanos / 1e3) / 1e3)
                    .log("request");
        }
    }

    @SuppressWarnings("EnumOrdinal") // Only an index into this object's own table.
    private Timer timer(RequestKind kind, int status) {
        int index = kind.ordinal() * STATUSES + status;
        Timer timer = timers.get(index);
        if (timer == null) {
            timer = Timer.builder("feedgate.http.requests")
                    .description("Requests, and the time until their answer was handed over")
                    .tags("route", kind.label(), "status", String.valueOf(status))
                    .serviceLevelObjectives(BUCKETS)
                    .register(metrics);
            timers.set(index, timer);
        }
        return timer;
    }
}
