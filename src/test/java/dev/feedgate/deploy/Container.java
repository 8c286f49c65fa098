package dev.feedgate.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import dev.feedgate.cli.Main;
import dev.feedgate.config.Settings;
import dev.feedgate.support.Client;
import dev.feedgate.support.Program;
import io.vertx.core.json.JsonArray;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a container of the Dockerfile's image would run, as a plain process: the same Java modules, variables and
 * arguments. Only the code comes from the class path, and the ports are free ones on loopback.
 */
final class Container {
    private static final Pattern PORTS = Pattern.compile("Listening on [\\d.]+:(\\d+), admin on [\\d.]+:(\\d+)");

    private final String dockerfile = Files.readString(Path.of("Dockerfile"));
    private final Map<String, String> environment = new HashMap<>();
    private final List<String> arguments;

    /** @param arguments empty for the image's own */
    Container(Map<String, String> variables, List<String> arguments) throws IOException {
        find("(?m)^ENV (\\w+)=\"?([^\"\n]*)")
                .forEach(variable -> environment.put(variable.group(1), variable.group(2)));
        environment.putAll(variables);
        this.arguments = arguments.isEmpty() ? instruction("CMD") : arguments;
    }

    /** The settings as the container would have them, with its own addresses. */
    Settings settings() {
        int option = arguments.indexOf("--config");
        return option < 0
                ? Settings.parse("", environment)
                : Settings.load(Path.of(arguments.get(option + 1)), environment);
    }

    /** Starts it, hands it over once it is ready, and kills it. */
    void whileRunning(Path folder, BiConsumer<Client, Program> check) throws IOException {
        String jar = find("(?m)^COPY .*/feedgate.jar (\\S+)").get(0).group(1);
        assertThat(instruction("ENTRYPOINT")).containsExactly("java", "-jar", jar);
        ProcessBuilder command = new ProcessBuilder(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "--limit-modules",
                find("--add-modules[\\s\\\\]+(\\S+)").get(0).group(1),
                "-cp",
                System.getProperty("java.class.path"),
                Main.class.getName());
        command.command().addAll(arguments);
        command.environment().clear();
        command.environment().putAll(environment);
        for (String section : List.of("HTTP", "ADMIN")) {
            command.environment().put("FEEDGATE_" + section + "_HOST", "127.0.0.1");
            command.environment().put("FEEDGATE_" + section + "_PORT", "0");
        }
        command.environment()
                .computeIfPresent("FEEDGATE_HTTP_WARM_UP", (name, given) -> given.equals("0") ? "0" : "1s");
        try (Program program = Tools.start(folder, command)) {
            try {
                Matcher ports = program.awaitOutput(PORTS);
                Client client = new Client(Integer.parseInt(ports.group(1)), Integer.parseInt(ports.group(2)));
                client.awaitReady();
                check.accept(client, program);
            } finally {
                program.process().destroyForcibly();
            }
        }
    }

    private List<String> instruction(String name) {
        return new JsonArray(find("(?m)^" + name + " (.*)").get(0).group(1))
                .stream().map(String.class::cast).toList();
    }

    private List<MatchResult> find(String regex) {
        List<MatchResult> found =
                Pattern.compile(regex).matcher(dockerfile).results().toList();
        assertThat(found).as("%s in the Dockerfile", regex).isNotEmpty();
        return found;
    }
}
