package dev.feedgate.config;

import dev.feedgate.feed.Text;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The {@code FEEDGATE_} variables. This class remembers which variables were asked for, so that it can report those
 * that name no setting.
 */
final class Environment {
    private static final String PREFIX = "FEEDGATE_";

    /** The variables that the commands and the k6 scripts read. They name no setting, and are no mistake. */
    private static final Set<String> OF_COMMANDS = Set.of(
            "FEEDGATE_TOKEN",
            "FEEDGATE_CHECK_TOKENS",
            "FEEDGATE_CHECK_TOKENS_FILE",
            "FEEDGATE_CHECK_URL",
            "FEEDGATE_PUBLISHER_TOKEN",
            "FEEDGATE_READER_TOKEN",
            "FEEDGATE_TENANT_TOKENS",
            "FEEDGATE_URL");

    /** The ends of the variables that Kubernetes sets for every Service. */
    private static final Pattern SERVICE_LINK =
            Pattern.compile(".*_(SERVICE_HOST|SERVICE_PORT(_\\w+)?|PORT_\\d+_(TCP|UDP|SCTP)(_\\w+)?)");

    /** Kubernetes sets FEEDGATE_ADMIN_PORT to such an address if there is a Service named feedgate-admin. */
    private static final Pattern SERVICE_ADDRESS = Pattern.compile("(tcp|udp|sctp)://.*");

    private final Map<String, String> variables;
    private final Set<String> asked = new HashSet<>(OF_COMMANDS);

    Environment(Map<String, String> variables) {
        this.variables = variables;
    }

    /** The variable that overrides the setting with this dotted path. */
    static String variable(String path) {
        return PREFIX + path.replaceAll("(?<=[a-z])(?=[A-Z])|\\.", "_").toUpperCase(Locale.ROOT);
    }

    @Nullable
    String value(String path) {
        asked.add(variable(path));
        String value = variables.get(variable(path));
        return value == null || value.isBlank() || isServiceAddress(variable(path), value) ? null : value;
    }

    boolean hasValuesUnder(String path) {
        String prefix = variable(path) + "_";
        return given().stream().anyMatch(name -> name.startsWith(prefix));
    }

    /** The variables that look like ours and that nothing has asked for. */
    List<String> unused() {
        return given().stream().filter(name -> !asked.contains(name)).sorted().toList();
    }

    private List<String> given() {
        return variables.entrySet().stream()
                .filter(each -> Text.startsWithIgnoreCase(each.getKey(), PREFIX)
                        && !each.getValue().isBlank()
                        && !SERVICE_LINK.matcher(each.getKey()).matches()
                        && !isServiceAddress(each.getKey(), each.getValue()))
                .map(Map.Entry::getKey)
                .toList();
    }

    private static boolean isServiceAddress(String name, String value) {
        return name.endsWith("_PORT") && SERVICE_ADDRESS.matcher(value).matches();
    }
}
