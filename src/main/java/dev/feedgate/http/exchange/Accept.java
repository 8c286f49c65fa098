package dev.feedgate.http.exchange;

import dev.feedgate.feed.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The {@code Accept} or {@code Accept-Encoding} header. Parts that cannot be parsed are ignored. */
public final class Accept {
    private record Range(String name, double quality) {}

    private static final Accept ANYTHING = new Accept(List.of());
    private static final Pattern QUALITY = Pattern.compile("\\s*+q\\s*+=[\\s\"]*+(\\d++\\.?\\d*+|\\.\\d++)[\\s\"]*+");

    /** The values that nearly all clients send, parsed in advance. */
    private static final Map<String, Accept> PLAIN = Stream.concat(
                    MediaType.FEEDS.stream().map(MediaType::name), Stream.of("*/*", "gzip"))
            .collect(Collectors.toUnmodifiableMap(name -> name, name -> new Accept(List.of(new Range(name, 1)))));

    private final List<Range> ranges;

    private Accept(List<Range> ranges) {
        this.ranges = ranges;
    }

    public static Accept parse(@Nullable String header) {
        if (header == null) {
            return ANYTHING;
        }
        Accept plain = PLAIN.get(header);
        if (plain != null) {
            return plain;
        }
        List<Range> ranges = new ArrayList<>(2);
        for (String item : header.toLowerCase(Locale.ROOT).split(",", -1)) {
            String[] parts = item.split(";", -1);
            String name = parts[0].strip();
            if (!name.isEmpty()) {
                ranges.add(new Range(name.equals("*") ? "*/*" : name, quality(parts)));
            }
        }
        return new Accept(ranges);
    }

    public boolean isAbsent() {
        return ranges.isEmpty();
    }

    /**
     * Returns the offer with the highest quality, or null if none is acceptable. A tie goes to the offer that the
     * header names most exactly, then to the one that it names first, and then to the earliest offer.
     */
    @Nullable
    MediaType best(List<MediaType> offers) {
        if (isAbsent()) {
            return offers.get(0);
        }
        MediaType best = null;
        Range bestRange = null;
        for (MediaType offer : offers) {
            Range range = closest(offer.name(), offer != MediaType.EVENT_STREAM);
            if (range != null && range.quality() > 0 && (bestRange == null || beats(range, bestRange))) {
                best = offer;
                bestRange = range;
            }
        }
        return best;
    }

    public MediaType require(List<MediaType> offers) {
        MediaType best = best(offers);
        if (best == null) {
            throw new Refusal(406, "Accept names nothing that is served here; use one of " + MediaType.names(offers));
        }
        return best;
    }

    public boolean allowsGzip() {
        Range range = closest("gzip", true);
        return range != null && range.quality() > 0;
    }

    private boolean beats(Range one, Range other) {
        if (one.quality() != other.quality()) {
            return one.quality() > other.quality();
        }
        return exactness(one) != exactness(other)
                ? exactness(one) > exactness(other)
                : ranges.indexOf(one) < ranges.indexOf(other);
    }

    private @Nullable Range closest(String name, boolean byWildcard) {
        Range closest = null;
        for (Range range : ranges) {
            boolean matches = range.name().equals(name)
                    || (byWildcard
                            && (range.name().equals("*/*")
                                    || (range.name().endsWith("/*")
                                            && name.regionMatches(
                                                    0,
                                                    range.name(),
                                                    0,
                                                    range.name().length() - 1))));
            if (matches && (closest == null || exactness(range) > exactness(closest))) {
                closest = range;
            }
        }
        return closest;
    }

    private static int exactness(Range range) {
        return range.name().equals("*/*") ? 0 : range.name().endsWith("/*") ? 1 : 2;
    }

    private static double quality(String[] parts) {
        for (int i = 1; i < parts.length; i++) {
            Matcher quality = QUALITY.matcher(parts[i]);
            if (quality.matches()) {
                return Math.min(1, Double.parseDouble(quality.group(1)));
            }
        }
        return 1;
    }
}
