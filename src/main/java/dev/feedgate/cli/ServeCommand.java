package dev.feedgate.cli;

import dev.feedgate.config.Settings;
import dev.feedgate.observe.Logging;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
        name = "serve",
        description =
                "Run the gateway until SIGTERM or Ctrl-C, then drain it. SIGHUP reads the tokens and TLS files again.",
        footer = {
            "%nExamples:",
            "  feedgate serve --config feedgate.yaml",
            "  FEEDGATE_HTTP_PORT=8081 feedgate serve --config feedgate.yaml"
        })
final class ServeCommand implements Runnable {
    private static final Logger LOG = LoggerFactory.getLogger(ServeCommand.class);

    @Mixin
    private final ConfigOption config = new ConfigOption();

    @Override
    public void run() {
        // A SIGHUP during the start is ignored, since the gateway is about to read its files anyway.
        HangUpSignal.handle(() -> {});
        Settings settings = config.load(System.getenv());
        Logging.configure(settings.log());
        settings.warnings().forEach(warning -> LOG.warn("Configuration warning: {}", warning));
        try (StopSignal stop = new StopSignal();
                Gateway gateway = Gateway.start(settings, config.file(), System.getenv())) {
            HangUpSignal.handle(gateway::reload);
            if (!stop.await(gateway.ready())) {
                LOG.info("Ready");
                stop.await();
            }
            LOG.info("Stopping");
        }
    }
}
