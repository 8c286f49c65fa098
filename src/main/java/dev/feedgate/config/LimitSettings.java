package dev.feedgate.config;

import static java.util.Objects.requireNonNull;

import dev.feedgate.feed.Limit;
import dev.feedgate.feed.Work;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** The {@code limits} section. */
public record LimitSettings(Map<Work, Limit> byWork, boolean shadow) {

    public Limit of(Work work) {
        return requireNonNull(byWork.get(work));
    }

    static LimitSettings read(Section limits) {
        Map<Work, Limit> byWork = new EnumMap<>(Work.class);
        for (Work work : Work.values()) {
            Limit fallback = switch (work) {
                case TENANT_READ -> new Limit(50, 100);
                case SERVICE_READ -> new Limit(500, 1000);
                case PUBLISH -> new Limit(5000, 5000);
                case KEYSTONE -> new Limit(20, 100);
            };
            byWork.put(work, limits.section(work.key(), limit -> limit(limit, fallback)));
        }
        return new LimitSettings(Collections.unmodifiableMap(byWork), limits.flag("shadow", false));
    }

    /** Reads a static token's own limits. Each limit must state both its rate and its burst. */
    static Map<Work, Limit> readOwn(Section limits) {
        Map<Work, Limit> byWork = new EnumMap<>(Work.class);
        for (Work work : List.of(Work.TENANT_READ, Work.SERVICE_READ, Work.PUBLISH)) {
            Limit own = limits.optionalSection(work.key(), limit -> {
                limit.required("perSecond");
                limit.required("burst");
                return limit(limit, new Limit(1, 1));
            });
            if (own != null) {
                byWork.put(work, own);
            }
        }
        return Collections.unmodifiableMap(byWork);
    }

    private static Limit limit(Section limit, Limit fallback) {
        return new Limit(limit.rate("perSecond", fallback.perSecond()), limit.count("burst", fallback.burst()));
    }
}
