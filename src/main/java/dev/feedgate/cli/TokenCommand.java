package dev.feedgate.cli;

import dev.feedgate.config.Settings;
import dev.feedgate.config.StartupException;
import dev.feedgate.feed.Text;
import io.vertx.core.json.Json;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
        name = "token",
        description = "Make a random token. Prints two lines: the token, and its hashed entry for auth.tokens.",
        footer = {
            "%nExamples:",
            "  feedgate token acme --role cloudfeeds:observer --tenant 123456",
            "  feedgate token identity --role cloudfeeds:service-admin"
        })
final class TokenCommand implements Runnable {
    private final Terminal terminal;

    @Parameters(paramLabel = "NAME", description = "Who holds it: the name in logs and for rate limits.")
    private String name = "";

    @Option(
            names = "--role",
            required = true,
            split = ",",
            paramLabel = "ROLE",
            description =
                    "One or more. By default cloudfeeds:observer reads its tenants' feeds, cloudfeeds:service-observer reads all,"
                            + " cloudfeeds:service-admin also publishes, and cloudfeeds:introspector may use introspection.")
    private List<String> roles = new ArrayList<>();

    @Option(names = "--tenant", split = ",", paramLabel = "ID", description = "The tenants whose feeds it may read.")
    private List<String> tenants = new ArrayList<>();

    TokenCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void run() {
        NewToken token = NewToken.generate(name, trimmed(roles), trimmed(tenants));
        // The values are written as JSON, which is also valid YAML.
        String line = token.setting().stream()
                .map(setting -> setting.getKey() + ": " + Json.encode(setting.getValue()))
                .collect(Collectors.joining(", ", "- {", "}"));
        Settings settings = asConfigured(line);
        settings.warnings().forEach(warning -> terminal.tell("warning: " + warning));
        CheckCommand.warnOfUselessTokens(settings.auth(), terminal);
        terminal.print(List.of(token.secret(), line));
        terminal.tell(
                "give the first line to its holder, as it cannot be shown again; put the second under auth.tokens");
    }

    private static List<String> trimmed(List<String> items) {
        return items.stream().map(Text::trim).toList();
    }

    private static Settings asConfigured(String line) {
        try {
            return Settings.parse("auth:\n  tokens:\n  " + line, Map.of());
        } catch (StartupException refused) {
            throw new Failure(Exit.USAGE, "the configuration would refuse this token: " + refused.getMessage());
        }
    }
}
