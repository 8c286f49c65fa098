package dev.feedgate.bench;

import dev.feedgate.feed.Anchor;
import dev.feedgate.feed.EntryId;
import dev.feedgate.feed.Feed;
import dev.feedgate.feed.PageQuery;
import dev.feedgate.store.PageStatement;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** pgbench running the store's own statement, in sessions set up as a pod's are, at random markers. */
final class PageBaseline {
    private static final Pattern PARAMETER = Pattern.compile("\\$(\\d+)");

    private final Pgbench pgbench;
    private final String script;

    PageBaseline(Rig rig, GatewayPod pod, Database log, RandomReads reads, int connections) {
        String tenant = reads.ofTenants() ? rig.entries.tenant(0) : null;
        UUID marker = UUID.fromString(Entries.id(0));
        PageStatement statement = PageStatement.of(
                new PageQuery(new Feed(tenant), new Anchor.Marker(new EntryId(marker)), true, reads.limit(), null),
                rig.options.format);
        Map<String, Object> variables = new HashMap<>(Map.of("tenants", rig.entries.tenants()));
        String sql = PARAMETER.matcher(statement.text()).replaceAll(parameter -> {
            Object value = statement.arguments().get(Integer.parseInt(parameter.group(1)) - 1);
            if (value.equals(marker)) {
                return "(:id_high::text || :id_low::text)";
            }
            if (value.equals(tenant)) {
                return ":tenant";
            }
            variables.put("p" + parameter.group(1), value);
            return ":p" + parameter.group(1);
        });
        String choose = "\\set n random(0, " + (reads.range() - 1) + ")\n" + Entries.PGBENCH_VARIABLES;
        pgbench = new Pgbench(rig.options, log, connections, pod.sessionSettings(log), variables);
        script = choose + sql + ";\n";

        // pgbench ignores its rows, and a wrong marker would be quick. This divides by zero unless the page is full.
        String columns = IntStream.rangeClosed(0, statement.renderingColumn())
                .mapToObj(column -> "c" + column)
                .collect(Collectors.joining(", "));
        pgbench.repeat(
                choose
                        + "SELECT 1 / (count(c%d) = %d)::integer FROM (%s) AS checked (%s);\n"
                                .formatted(statement.renderingColumn(), reads.limit(), sql, columns),
                50);
    }

    Reading measure(int seconds) {
        return Reading.of(pgbench.perSecond(script, seconds));
    }
}
