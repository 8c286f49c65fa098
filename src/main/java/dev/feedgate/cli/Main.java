package dev.feedgate.cli;

import static java.util.Objects.requireNonNullElse;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import dev.feedgate.observe.Logging;
import dev.feedgate.observe.OutageLog;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ScopeType;

/** The {@code feedgate} command. */
@Command(
        name = "feedgate",
        description = "A gateway that serves identity events as a paged Atom feed.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        versionProvider = Main.Version.class,
        subcommands = {DemoCommand.class, ServeCommand.class})
public final class Main {
    private Main() {}

    public static void main(String[] arguments) {
        // Unconfigured, Logback prints the libraries' debug lines on standard output.
        ((Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME)).setLevel(Level.OFF);
        int exitCode = new CommandLine(new Main())
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    Logging.flush();
                    command.getErr().println("feedgate: " + OutageLog.describe(failure));
                    return 1;
                })
                .execute(arguments);
        System.exit(exitCode);
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {
                "feedgate " + requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "(not packaged)")
            };
        }
    }
}
