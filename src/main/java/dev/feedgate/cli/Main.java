package dev.feedgate.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import dev.feedgate.observe.Logging;
import java.io.PrintWriter;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The {@code feedgate} command. */
@Command(
        name = "feedgate",
        description =
                "A gateway that makes revoked tokens stop working, and serves identity events as a paged Atom feed.",
        mixinStandardHelpOptions = true,
        scope = ScopeType.INHERIT,
        sortOptions = false,
        versionProvider = Main.Version.class,
        footer = {"%nExamples:", "  feedgate demo", "  feedgate serve --config feedgate.yaml", "  feedgate help tail"})
public final class Main {
    private Main() {}

    public static void main(String[] arguments) {
        // Some locales have digits of their own, which %d would put into SQL.
        Locale.setDefault(Locale.ROOT);
        // On a heap of 512 MB or less, Netty's default allocator asks the system anew for each buffer over 16 kB.
        System.getProperties().putIfAbsent("io.netty.allocator.type", "pooled");
        // Unconfigured, Logback prints the libraries' debug lines on standard output.
        ((Logger) LoggerFactory.getLogger(Logger.ROOT_LOGGER_NAME)).setLevel(Level.OFF);
        System.exit(run(Terminal.ofProcess(), Logging::flush, arguments));
    }

    /** @param beforeFailure runs before a failure is reported, so that the report is the last line */
    static int run(Terminal terminal, Runnable beforeFailure, String... arguments) {
        CommandLine feedgate = new CommandLine(new Main())
                .addSubcommand(new DemoCommand(terminal))
                .addSubcommand(new ServeCommand())
                .addSubcommand(new CheckCommand(terminal))
                .addSubcommand(new TokenCommand(terminal))
                .addSubcommand(new TailCommand(terminal))
                .addSubcommand(new PublishCommand(terminal))
                .addSubcommand(new RevokeCommand(terminal))
                .addSubcommand(new ExplainCommand(terminal))
                .addSubcommand(new CommandLine.HelpCommand())
                .registerConverter(Duration.class, TimeArguments::duration)
                .registerConverter(Instant.class, TimeArguments::instant)
                .setExpandAtFiles(false)
                .setOut(new PrintWriter(terminal.out, true, UTF_8))
                .setParameterExceptionHandler((failure, given) -> report(terminal, usage(failure)))
                .setExecutionExceptionHandler((failure, command, parsed) -> {
                    beforeFailure.run();
                    return report(terminal, Failure.of(failure));
                });
        if (Stream.of(arguments).anyMatch(argument -> argument.contains("\uFFFD"))) {
            // The JVM has replaced what it could not decode, and a search for that would quietly find nothing.
            return report(
                    terminal,
                    new Failure(Exit.USAGE, "an argument is not text in this locale's encoding; set LC_ALL=C.UTF-8"));
        }
        Map<String, String> exitCodes = new LinkedHashMap<>();
        Stream.of(Exit.values()).forEach(exit -> exitCodes.put(String.valueOf(exit.code), exit.meaning));
        Stream.of(
                        feedgate,
                        feedgate.getSubcommands().get("tail"),
                        feedgate.getSubcommands().get("publish"),
                        feedgate.getSubcommands().get("revoke"),
                        feedgate.getSubcommands().get("explain"))
                .forEach(command -> command.getCommandSpec()
                        .usageMessage()
                        .exitCodeListHeading("%nExit codes:%n")
                        .exitCodeList(exitCodes));
        return feedgate.execute(arguments.length == 0 ? new String[] {"--help"} : arguments);
    }

    private static Failure usage(ParameterException failure) {
        String problem = String.valueOf(failure.getMessage()).replaceFirst("^Error: ", "");
        if (failure instanceof UnmatchedArgumentException unknown
                && unknown.getUnmatched().stream().anyMatch(each -> each.matches("--token(=.*)?"))) {
            // The usual message would repeat the secret.
            problem = "a token is never an argument, where others could see it; set FEEDGATE_TOKEN or use --token-file";
        }
        return new Failure(
                Exit.USAGE,
                problem + " (see " + failure.getCommandLine().getCommandSpec().qualifiedName() + " --help)");
    }

    private static int report(Terminal terminal, Failure failure) {
        // As with other commands, "| head" is nothing to complain of.
        if (failure.exit != Exit.OUTPUT_CLOSED) {
            terminal.tell(String.valueOf(failure.getMessage()));
        }
        return failure.exit.code;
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
