package dev.feedgate.cli;

import dev.feedgate.client.ExplainClient;
import dev.feedgate.format.Encodings;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
        name = "explain",
        description =
                "Say why a check accepts or refuses the token on standard input. It needs a service reader's token.",
        footer = {
            "%nExamples:",
            "  export FEEDGATE_TOKEN=...",
            "  echo \"$JWT\" | feedgate explain https://feeds.example.com/identity/explain/orders"
        })
final class ExplainCommand implements Runnable {
    private static final int MAX_INPUT_BYTES = 64 << 10;

    private final Terminal terminal;

    @Parameters(
            index = "0",
            paramLabel = "URL",
            description = "Such as https://feeds.example.com/identity/explain/orders")
    private String url = "";

    @Parameters(index = "1..*", hidden = true)
    private final List<String> further = new ArrayList<>();

    @Mixin
    private final ClientOptions options = new ClientOptions();

    ExplainCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public void run() {
        if (!further.isEmpty()) {
            // The usual message about an unexpected argument would repeat the token.
            throw new Failure(
                    Exit.USAGE, "give the token on standard input, since others can see a command's arguments");
        }
        terminal.print(
                options.withClient(terminal, ClientOptions.DEFAULT_RETRY_FOR, url, ExplainClient::new, this::explain));
    }

    private List<String> explain(ExplainClient client) {
        String token = readToken();
        JsonObject verdict = client.explain(token).await();
        List<String> lines = new ArrayList<>();
        lines.add(line("verdict", verdict.getInteger("status") + ", " + verdict.getValue("reason")));
        verdict.getJsonObject("names").forEach(names -> {
            if (names.getValue() instanceof JsonArray values && !values.isEmpty()) {
                lines.add(line(
                        names.getKey(), values.stream().map(EntryLine::word).collect(Collectors.joining(" "))));
            }
        });
        for (Object id : verdict.getJsonArray("revokedBy")) {
            Optional<JsonObject> entry = client.entry(String.valueOf(id)).await();
            // A token invalidation can hold the whole token, which must not end up in a ticket with this output.
            lines.add(line(
                    "revoked by",
                    entry.map(EntryLine::of)
                            .orElse(id + " (retention has removed the entry)")
                            .replace(token, "<the token>")));
            entry.map(found -> found.getValue("summary"))
                    .map(summary -> summary instanceof JsonObject typed ? typed.getValue("@text") : summary)
                    .ifPresent(summary -> lines.add(line("because", String.valueOf(summary))));
        }
        return lines;
    }

    /** Takes the token as people copy it: alone, in quotes, or with the header's name and scheme before it. */
    private String readToken() {
        terminal.progress(terminal.isInteractive() ? "Paste the token, then press Enter and Ctrl-D: " : "");
        byte[] input;
        try {
            input = terminal.in.readNBytes(MAX_INPUT_BYTES + 1);
        } catch (IOException e) {
            throw Failure.cannot("read standard input", e);
        } finally {
            terminal.progress("");
        }
        if (input.length > MAX_INPUT_BYTES) {
            throw new Failure(Exit.USAGE, "standard input is over 64 KiB, so it is no token");
        }
        String token = Encodings.decode(input, null)
                .strip()
                .replaceFirst("^([\"'])(.*)\\1$", "$2")
                .replaceFirst("(?i)^((Authorization|X-Auth-Token):\\s*)?((Bearer|DPoP) +)?", "");
        if (token.isEmpty()) {
            throw new Failure(Exit.USAGE, "standard input is empty; give the token in question there");
        }
        return token;
    }

    private static String line(String label, String text) {
        return "%-12s%s".formatted(label + ":", text);
    }
}
