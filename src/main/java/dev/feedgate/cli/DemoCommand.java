package dev.feedgate.cli;

import dev.feedgate.auth.oidc.MadeUpIssuer;
import dev.feedgate.client.FeedClient;
import dev.feedgate.config.Settings;
import dev.feedgate.format.EntryText;
import dev.feedgate.observe.Logging;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.File;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.stream.IntStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "demo",
        description = "Run a gateway on loopback with made-up events, until Ctrl-C. Nothing is kept.",
        footer = {"%nExamples:", "  feedgate demo", "  feedgate demo --port 8181"})
final class DemoCommand implements Callable<Integer> {
    private static final String HOST = "127.0.0.1";
    private static final String SHOPPER = "demo-shopper";
    private static final JsonObject SHOPPER_CLAIMS =
            JsonObject.of("preferred_username", "shopper", "realm_access", JsonObject.of("roles", List.of("customer")));
    private static final int ADMIN_PORT = 9090;
    private static final Duration EVENT_EVERY = Duration.ofSeconds(2);
    private static final String TENANT = DemoEvents.TENANTS.get(0);

    /** Ends a quoted JSON string's UUID with 12 random digits, so that each paste publishes a new event. */
    private static final String SHELL_DIGITS = "'\"$(od -An -N6 -tx1 /dev/urandom | tr -d ' \\n')\"'";

    private final Terminal terminal;
    private final NewToken publisher = NewToken.generate("publisher", List.of("cloudfeeds:service-admin"), List.of());
    private final NewToken service = NewToken.generate("service", List.of("cloudfeeds:service-observer"), List.of());
    private final NewToken reader = NewToken.generate("reader", List.of("cloudfeeds:observer"), List.of(TENANT));

    private final NewToken api =
            NewToken.generate(MadeUpIssuer.AUDIENCE, List.of("cloudfeeds:introspector"), List.of());

    @Option(names = "--port", paramLabel = "PORT", description = "Default: 8080. If it is taken, a free one is used.")
    private int port = 8080;

    DemoCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() throws IOException {
        if (port < 0 || port > 65535) {
            throw new Failure(Exit.USAGE, "--port must be from 0 to 65535");
        }
        terminal.print("Starting a gateway and its database...");
        try (StopSignal stop = new StopSignal();
                TemporaryFolder folder = TemporaryFolder.create("feedgate-demo")) {
            MadeUpIssuer issuer = new MadeUpIssuer();
            Settings settings = settings(folder.path(), issuer);
            Logging.configure(settings.log());
            try (Gateway gateway = Gateway.start(settings)) {
                if (!stop.await(gateway.connected())) {
                    show(gateway, issuer, stop);
                }
            }
        }
        return Exit.OK.code;
    }

    private Settings settings(Path folder, MadeUpIssuer issuer) throws IOException {
        JsonObject settings = JsonObject.of(
                "http",
                JsonObject.of("host", HOST, "port", orFree(port)),
                "admin",
                JsonObject.of("host", HOST, "port", port == ADMIN_PORT ? 0 : orFree(ADMIN_PORT)),
                "database",
                JsonObject.of("embeddedDir", folder.toString()),
                "auth",
                JsonObject.of(
                        "tokens",
                        JsonArray.of(publisher.setting(), service.setting(), reader.setting(), api.setting()),
                        "issuers",
                        JsonArray.of(issuer.setting(folder.resolve("keys.json")))),
                "checks",
                JsonArray.of(MadeUpIssuer.check("orders")),
                "sources",
                JsonArray.of(MadeUpIssuer.backchannel("sso")),
                "log",
                JsonObject.of("level", "warn"));
        // FEEDGATE_DATABASE_URL and the like are left out: made-up events must never reach a real database.
        return Settings.parse(settings.encode(), Map.of());
    }

    private static int orFree(int wanted) {
        try (ServerSocket trial = new ServerSocket()) {
            trial.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), wanted));
            return wanted;
        } catch (IOException taken) {
            return 0;
        }
    }

    private void show(Gateway gateway, MadeUpIssuer issuer, StopSignal stop) {
        String base = "http://" + HOST + ":" + gateway.port();
        Vertx vertx = Vertx.vertx();
        try (FeedClient client = new FeedClient(vertx, base + "/identity/events", publisher.secret())) {
            List<JsonObject> first = IntStream.range(0, DemoEvents.TYPES * DemoEvents.TENANTS.size())
                    .mapToObj(DemoEvents::number)
                    .toList();
            client.publish(first.stream().map(EntryText::of).toList()).await();
            String firstId =
                    first.get(0).getJsonObject("content").getJsonObject("event").getString("id");
            terminal.print(
                    guide(base, gateway.adminPort(), firstId, issuer).lines().toList());
            for (long number = first.size(); !stop.await(EVENT_EVERY); number++) {
                stop.await(client.publish(List.of(EntryText.of(DemoEvents.number(number)))));
            }
        } finally {
            vertx.close().await();
        }
    }

    private String guide(String base, int adminPort, String entryId, MadeUpIssuer issuer) {
        String idStart = UUID.randomUUID().toString().substring(0, 24);
        String event = JsonObject.of("entry", DemoEvents.tokenInvalidation(TENANT, idStart))
                .encode()
                .replace(idStart, idStart + SHELL_DIGITS);
        return """

                Feedgate is running at {base}, with events for the tenants {tenants}.

                Read a tenant's feed (without the Accept header it is Atom XML):
                  curl -H 'X-Auth-Token: {reader}' -H 'Accept: application/json' '{feed}/{tenant}?limit=3'

                Read one entry:
                  curl -H 'X-Auth-Token: {reader}' '{feed}/{tenant}/entries/urn:uuid:{entry}'

                Publish a token invalidation:
                  curl -H 'X-Auth-Token: {publisher}' -H 'Content-Type: application/json' '{feed}' -d '{event}'

                Watch events arrive:
                  curl -N -H 'X-Auth-Token: {service}' -H 'Accept: text/event-stream' '{feed}'

                Ask about a user's JWT as a proxy would (200), revoke it, and ask again (401):
                  JWT={jwt}
                  curl -i -H "Authorization: Bearer $JWT" '{base}/identity/check/orders'
                  FEEDGATE_TOKEN={publisher} {feedgate} revoke '{feed}' --user {user} --reason 'laptop stolen'
                  curl -i -H "Authorization: Bearer $JWT" '{base}/identity/check/orders'

                Ask as an API without a proxy would, by introspection (active until you revoke it):
                  curl -u 'orders-api:{api}' -d "token=$JWT" '{base}/identity/introspect/orders'

                Find out why it passes or is refused:
                  echo "$JWT" | FEEDGATE_TOKEN={service} {feedgate} explain '{base}/identity/explain/orders'

                Log another user out, as their issuer would (this logout token is good for 10 minutes):
                  curl -i -d 'logout_token={logout}' '{base}/identity/logout/sso'

                Feed browser: {base}/identity/ui/
                Metrics:      http://{admin}/metrics

                Tokens:
                  {reader}  reads tenant {tenant}
                  {service}  reads every feed; enter this one in the browser
                  {publisher}  publishes, and reads every feed
                  {api}  introspects, as the client orders-api

                Ctrl-C stops the demo and removes its data.
                """.replace("{feed}", base + "/identity/events")
                .replace("{base}", base)
                .replace("{admin}", HOST + ":" + adminPort)
                .replace("{tenants}", String.join(", ", DemoEvents.TENANTS))
                .replace("{tenant}", TENANT)
                .replace("{reader}", reader.secret())
                .replace("{service}", service.secret())
                .replace("{publisher}", publisher.secret())
                .replace("{entry}", entryId)
                .replace("{jwt}", issuer.token(SHOPPER, SHOPPER_CLAIMS))
                .replace("{logout}", issuer.logoutToken("demo-visitor"))
                .replace("{api}", api.secret())
                .replace("{user}", SHOPPER)
                .replace("{event}", event)
                .replace("{feedgate}", ownCommand());
    }

    /** How to start this program from any folder. */
    private static String ownCommand() {
        String classPath = System.getProperty("java.class.path");
        boolean oneJar = !classPath.contains(File.pathSeparator) && classPath.endsWith(".jar");
        String quoted =
                "'" + (oneJar ? Path.of(classPath).toAbsolutePath().toString() : classPath).replace("'", "'\\''") + "'";
        return oneJar ? "java -jar " + quoted : "java -cp " + quoted + " " + Main.class.getName();
    }
}
