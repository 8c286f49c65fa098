package dev.feedgate.cli;

import dev.feedgate.client.ExplainClient;
import dev.feedgate.client.FeedException;
import dev.feedgate.feed.Refusal;
import dev.feedgate.format.Encodings;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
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
            // An entry can hold the whole token, which must not end up in a ticket with this output.
            describeEntry(client, String.valueOf(id)).forEach(text -> lines.add(text.replace(token, "<the token>")));
        }
        if (verdict.getValue("note") instanceof String note) {
            lines.add(line("note", note));
        }
        return lines;
    }

    /** An entry that cannot be read does not fail the command, because the verdict stands without it. */
    private static List<String> describeEntry(ExplainClient client, String id) {
        JsonObject entry;
        try {
            entry = client.entry(id).await().orElse(null);
        } catch (FeedException failure) {
            return List.of(line("revoked by", id + " (the entry cannot be read: " + failure.getMessage() + ")"));
        }
        if (entry == null) {
            return List.of(line("revoked by", id + " (retention has removed the entry)"));
        }
        String revokedBy = line("revoked by", EntryLine.of(entry));
        Object summary = entry.getValue("summary");
        Object because = summary instanceof JsonObject typed ? typed.getValue("@text") : summary;
        return because == null ? List.of(revokedBy) : List.of(revokedBy, line("because", because.toString()));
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
        String text;
        try {
            text = Encodings.decode(input, null);
        } catch (Refusal notText) {
            throw new Failure(Exit.USAGE, "standard input is not text, so it is no token");
        }
        String token = text.strip()
                .replaceFirst("^([\"'])(.*)\\1$", "$2")
                .replaceFirst("(?i)^((Authorization|X-Auth-Token):\\s*)?((Bearer|DPoP)( +|$))?", "");
        if (token.isEmpty()) {
            throw new Failure(Exit.USAGE, "standard input is empty; give the token in question there");
        }
        return token;
    }

    private static String line(String label, String text) {
        return "%-12s%s".formatted(label + ":", text);
    }
}
