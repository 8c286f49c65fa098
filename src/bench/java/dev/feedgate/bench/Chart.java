package dev.feedgate.bench;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** For each comparison, the gateway's bar over the baseline's, and a tick at the target. Each has its own scale. */
final class Chart {
    private static final int WIDTH = 860;
    private static final int TOP = 44;
    private static final int ROW = 72;
    private static final int LEFT = 20;
    private static final int LONGEST_BAR = 540;

    private Chart() {}

    static String svg(List<Result> results) {
        List<Result> compared = results.stream()
                .filter(result -> result.baseline() != null && result.target() != null)
                .toList();
        return """
                <svg xmlns="http://www.w3.org/2000/svg" width="%1$d" height="%2$d" viewBox="0 0 %1$d %2$d" role="img" \
                font-family="system-ui, sans-serif" font-size="13" fill="#1f2328">
                <title>Feedgate against its baselines</title>
                <rect width="%1$d" height="%2$d" fill="#fff"/>
                <text x="%3$d" y="24" fill="#59636e">Feedgate in colour, its baseline in grey. The tick is the target. \
                Each pair has its own scale.</text>
                %4$s</svg>
                """.formatted(
                        WIDTH,
                        TOP + ROW * compared.size(),
                        LEFT,
                        IntStream.range(0, compared.size())
                                .mapToObj(i -> row(compared.get(i), TOP + ROW * i))
                                .collect(Collectors.joining()));
    }

    private static String row(Result result, int top) {
        Series baseline = requireNonNull(result.baseline());
        Result.Target target = requireNonNull(result.target());
        double scale = LONGEST_BAR / Math.max(1, Math.max(result.score(), target.bound()));
        return """
                <g transform="translate(%d %d)">
                <text y="12"><tspan font-weight="600">%s:</tspan> %.2f × (target %s, %s)</text>
                %s%s<rect x="%.1f" y="17" width="2" height="22"/>
                </g>
                """.formatted(
                        LEFT,
                        top,
                        result.work(),
                        result.score(),
                        target,
                        result.isMet() ? "met" : "missed",
                        bar(result.gateway(), 20, scale * result.score(), result.isMet() ? "#0969da" : "#d4570e"),
                        bar(baseline, 40, scale, "#afb8c1"),
                        scale * target.bound() - 1);
    }

    private static String bar(Series series, int top, double length, String colour) {
        return """
                <rect y="%d" width="%.1f" height="16" fill="%s"/><text x="%d" y="%d">%s: %s %s</text>
                """.formatted(
                        top,
                        length,
                        colour,
                        LONGEST_BAR + 16,
                        top + 13,
                        series.name(),
                        Series.figure(series.median()),
                        series.unit());
    }
}
