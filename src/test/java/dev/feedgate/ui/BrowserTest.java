package dev.feedgate.ui;

import static dev.feedgate.support.PodBuilder.SERVICE;
import static dev.feedgate.support.PodBuilder.tokenOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.feedgate.support.Client;
import dev.feedgate.support.StreamReader;
import dev.feedgate.support.TcpProxy;
import dev.feedgate.support.TestDatabase;
import dev.feedgate.support.TestEvent;
import dev.feedgate.support.TestIssuer;
import dev.feedgate.support.TestPod;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The feed browser in a real Chromium, against real gateways. Each test has a tenant of its own. */
class BrowserTest {
    private static final String PAGE = "/identity/ui/";
    private static final String LISTED = "#rows .resource";
    private static final String RIGHT_EDGE =
            "Math.max(...[...document.querySelectorAll('body *')].map(e => Math.ceil(e.getBoundingClientRect().right)))";

    @AutoClose
    private static Chromium browser;

    @AutoClose
    private static TestIssuer issuer;

    @AutoClose
    private static TestPod pod;

    @BeforeAll
    static void start(@TempDir Path folder) throws IOException {
        if (!Chromium.isInstalled()) {
            System.err.println("Skipping the feed browser's tests: chromium and chromedriver are not both on PATH");
        }
        assumeTrue(Chromium.isInstalled());
        browser = new Chromium(folder);
        Path types = Files.writeString(folder.resolve("types.yaml"), """
                types:
                  - {namespace: "https://example.com/event/key", version: 1, resourceType: KEY, eventTypes: [ROTATE]}
                """);
        issuer = new TestIssuer();
        pod = issuer.trustedBy(TestPod.onNewDatabase())
                .with("checks", List.of(issuer.plainCheck("orders"), issuer.askingCheck("asking", "1m")))
                .with(
                        "sources",
                        List.of(Map.of(
                                "name",
                                "sso",
                                "backchannel",
                                Map.of("issuer", issuer.url(), "clients", List.of("shop")))))
                .with("feed.messageTypes", List.of(types.toString()))
                .with("http.publicUrl", "https://feeds.invalid/feeds")
                .withToken(Map.of(
                        "name",
                        "scarce",
                        "token",
                        "scarce-secret",
                        "roles",
                        List.of("cloudfeeds:service-observer"),
                        "limits",
                        Map.of("serviceRead", Map.of("perSecond", 0.01, "burst", 1))))
                .start();
    }

    @BeforeEach
    void openThePage() {
        browser.emulate(1200, "light");
        browser.open(pod.url(PAGE));
    }

    @AfterEach
    void noScriptFailedAndThePolicyWasKept() {
        assertThat(browser.errors()).isEmpty();
    }

    @Test
    void eventsArriveLiveInTheListAndTheChart() {
        assertThat(browser.text("#welcome")).contains("Enter a token");
        watch(tokenOf("t1"), "t1");
        expectText("#empty", "This feed has no events. New ones will appear");

        pod.publish(
                user("t1", "first"),
                user("t2", "foreign"),
                user("t1", "second"),
                TestEvent.token("revoked").withProduct("tenants", "t1 t3"));

        expectListed("revoked", "second", "first");
        assertThat(browser.texts("#rows .what"))
                .containsExactly("Token invalidated", "User suspended", "User suspended");
        assertThat(browser.texts("#rows .tenants")).containsExactly("t1, t3", "t1", "t1");
        assertThat(browser.texts("#legend li")).containsExactly("Token invalidation 1", "User 2");
        assertThat(
                        browser.evaluate(
                                "[...document.querySelectorAll('rect.user')].reduce((n, bar) => n + bar.height.baseVal.value, 0)"))
                .isEqualTo(2);
        assertThat(browser.texts("#empty, #welcome, #notice")).isEmpty();
    }

    @Test
    void anEmptyTenantMeansTheWholeFeed() {
        pod.publish(user("t4", "of-a-tenant"), user(null, "of-none"));

        watch(SERVICE, "");

        eventually(() -> assertThat(browser.texts(LISTED)).startsWith("of-none", "of-a-tenant"));
        assertThat(browser.text("#scope")).isEqualTo("All tenants");
    }

    @Test
    void filtersSearchBeyondWhatIsListedAndStayLive() {
        String tenant = "hybrid:5";
        pod.publish(
                TestEvent.token("old(1)").with("tenantId", tenant),
                TestEvent.trr("someone").with("tenantId", tenant));
        pod.publishBatch(numbered(tenant, 0, 60));
        watch(SERVICE, tenant);
        expectListed(newestFirst(10, 60));

        browser.click("#type optgroup[label='Token invalidation'] option");
        expectListed("old(1)");
        pod.publish(user(tenant, "no-token"), TestEvent.token("new").with("tenantId", tenant));
        expectListed("new", "old(1)");

        browser.fill("#resource", " old(1) " + Chromium.ENTER);
        expectListed("old(1)");
        browser.fill("#resource", "someone" + Chromium.ENTER);
        expectText("#empty", "No event in this feed matches");
        browser.click("#type option");
        expectListed("someone");
    }

    @Test
    void anOperatorsOwnTypeIsListedAndJoinsTheMenu() {
        pod.publish(
                TestEvent.of("https://example.com/event/key", "KEY", "ROTATE")
                        .with("tenantId", "t15")
                        .with("resourceId", "key-1"),
                user("t15", "someone"));
        watch(tokenOf("t15"), "t15");
        expectListed("someone", "key-1");
        assertThat(browser.texts("#legend li")).containsExactly("User 1", "Other 1");

        browser.click("#type optgroup[label='Other'] option");

        expectListed("key-1");
        assertThat(browser.text("#rows .what")).isEqualTo("cloudidentity.key.key.rotate");
    }

    @Test
    void theListIsBoundedAndStaysUnbrokenWhilePagingBackAndResuming() {
        pod.publishBatch(numbered("t6", 0, 60));
        watch(tokenOf("t6"), "t6");
        expectListed(newestFirst(10, 60));
        browser.click("#older");
        expectListed(newestFirst(0, 60));
        expectText("#extent", "no older ones");

        pod.publishBatch(numbered("t6", 60, 560));
        expectListed(newestFirst(60, 560));
        browser.click("#older");
        expectListed(newestFirst(10, 510));
        expectText("#state", "Paused");

        pod.publishBatch(numbered("t6", 560, 565));
        browser.click("#pause");
        expectListed(newestFirst(65, 565));
    }

    @Test
    void anEntryOpensInBothFormatsAndTextStaysText() {
        String markup = "<img src=x onerror=alert(1)> \"&amp;\" </pre>";
        TestEvent event = user("t7", markup).withProduct("displayName", markup);
        pod.publish(event);
        String url = Client.FEED + "/t7/entries/" + event.id();
        watch(tokenOf("t7"), "t7");
        expectListed(markup);
        assertThat(browser.text("#rows .details")).isEqualTo(markup);

        browser.click("#rows .details");
        expectText("#source", "\"entry\": {");
        assertThat(new JsonObject(browser.text("#source")))
                .isEqualTo(pod.get(url).json());

        browser.click("label:has(#as-xml)");
        expectText("#source", "\n  <atom:id>" + event.id() + "</atom:id>\n");
        assertThat(browser.text("#source"))
                .isEqualToIgnoringWhitespace(pod.get(url, "Accept", Client.XML).text());
        assertThat(browser.texts("main img, dialog img")).isEmpty();
    }

    @Test
    void anEntrySaysWhichTenantsReallySeeIt() {
        try (TestPod unlisted =
                TestPod.onNewDatabase().with("feed.listedTenants", false).start()) {
            unlisted.publish(
                    user("t1", "hidden").withCategories("CloudFeeds:Private"),
                    TestEvent.revocation("SESSION", "s-1", Instant.parse("2025-03-04T05:00:00Z"))
                            .with("tenantId", "t1")
                            .withProduct("tenants", "t2"));
            browser.open(unlisted.url(PAGE));
            watch(SERVICE, "");
            expectListed("s-1", "hidden");
            assertThat(browser.texts("#rows .tenants")).containsExactly("t1, t2", "none: private");

            browser.click("#rows button");
            expectText("#summary", "Service readers; tenant t1; NOT tenant t2");
            assertThat(browser.text("#viewer-title")).isEqualTo("Tokens revoked");
            assertThat(browser.text("#summary")).contains("this session's tokens · issued before 2025-03-04 05:00:00");
            browser.click("#close");
            browser.click("#rows tr:last-child button");
            expectText("#summary", "Service readers only: the entry is private");
        }
    }

    @Test
    void anEntryWithoutItsRidCategoryIsExplainedAndFoundByItsId() {
        String id = pod.publish(user("t16", "copied").withCategories("type:cloudidentity.user.user.suspend"))
                .get(0);
        browser.fill("#resource", "copied");
        watch(tokenOf("t16"), "t16");
        expectText("#empty", "may lack that category");

        browser.fill("#entry", id.substring("urn:uuid:".length()) + Chromium.ENTER);
        expectText("#summary", "copied");
        browser.click("#close");
        browser.fill("#entry", UUID.randomUUID() + Chromium.ENTER);
        expectText("#viewer-notice", "is not in this feed");
        assertThat(browser.texts("#summary")).isEmpty();
    }

    @Test
    void textCannotBeTurnedAround() {
        String reversing = "admin" + Character.toString(0x202E) + "resu";
        pod.publish(user("t17", reversing).withProduct("displayName", reversing));
        watch(tokenOf("t17"), "t17");
        expectListed("admin<U+202E>resu");
        browser.click("#rows button");
        expectText("#source", "admin\\u202Eresu");
        browser.click("label:has(#as-xml)");
        expectText("#source", "admin&#x202E;resu");
        assertThat((String) browser.evaluate("document.body.outerHTML")).doesNotContain(Character.toString(0x202E));
    }

    @Test
    void aJumpToATimeAndTheFiltersSurviveAReload() {
        TestDatabase database = TestDatabase.create();
        try (TestPod first = TestPod.on(database).start()) {
            first.publish(
                    user("t1", "early"), TestEvent.token("other-type").with("tenantId", "t1"), user("t1", "late"));
        }
        database.execute(
                "UPDATE entry SET published = '2999-01-01 10:00:00.5Z'::timestamptz + position / 3 * interval '1 s'");
        try (TestPod own = TestPod.on(database).start()) {
            browser.open(own.url(PAGE));
            browser.evaluate("document.querySelector('#until').value = '2999-01-01T10:00:00'");
            browser.click("#type optgroup[label='User'] option");
            watch(tokenOf("t1"), "t1");
            expectListed("early");
            expectText("#state", "Paused");

            String address = (String) browser.evaluate("location.href");
            assertThat(address).contains("#tenant=t1").doesNotContain("secret");
            browser.open("about:blank");
            browser.open(address);
            browser.fill("#token", tokenOf("t1") + Chromium.ENTER);
            expectListed("early");
            browser.click("#pause");
            expectListed("late", "early");
        }
    }

    @Test
    void aBrowserThatOpensTheRootComesHereAndAProgramDoesNot() {
        browser.open(pod.url("/"));
        assertThat(browser.evaluate("location.href")).isEqualTo(pod.url(PAGE));
        pod.send("GET", "/", null, "Accept", "text/html, image/gif, image/jpeg, */*; q=.2")
                .error(401);
    }

    @Test
    void theCopiedCommandsWorkInAShellAndHoldNoToken() throws IOException {
        String tenant = "it's $HOME/ü?";
        String id = pod.publish(user(tenant, "quoted")).get(0);
        watch(SERVICE, tenant);
        expectListed("quoted");

        assertThat(copyAndRun("#feed-copy", "#feed-command"))
                .startsWith("{\"feed\":")
                .contains(id);
        browser.click("#rows button");
        browser.click("label:has(#as-xml)");
        assertThat(copyAndRun("#entry-copy", "#entry-command")).contains("<atom:id>" + id);
    }

    @Test
    void everythingWorksByKeyboard() {
        pod.publish(user("t8", "older"), user("t8", "newer"));
        eventually(() -> assertThat(browser.texts("#token:focus")).hasSize(1));

        browser.press(tokenOf("t8") + Chromium.TAB + "t8" + Chromium.ENTER);
        expectListed("newer", "older");
        // The field for a time has as many stops as the browser's language gives it parts.
        for (int stops = 0; stops < 20 && browser.texts("#rows :focus").isEmpty(); stops++) {
            browser.press(Chromium.TAB);
        }
        browser.press(Chromium.DOWN);
        pod.publish(user("t8", "newest"));
        expectListed("newest", "newer", "older");
        browser.press(Chromium.ENTER);
        expectText("#source", "\"resourceId\": \"older\"");
        browser.press(Chromium.RIGHT);
        expectText("#source", "resourceId=\"older\"");
        browser.press(Chromium.ESCAPE);

        eventually(() -> assertThat(browser.texts("tr:focus-within .resource")).containsExactly("older"));
        browser.press(Chromium.TAB);
        assertThat(browser.text(":focus")).isEqualTo("Load older");
    }

    @Test
    void itFitsAPhoneAndFollowsDarkMode() {
        pod.publish(user("t9", "x".repeat(255)));
        watch(tokenOf("t9"), "t9");
        expectListed("x".repeat(255));
        String brightness = "parseInt(getComputedStyle(document.body).backgroundColor.slice('rgb('.length))";
        assertThat((int) browser.evaluate(brightness)).isGreaterThan(200);

        browser.emulate(340, "dark");

        assertThat((int) browser.evaluate(brightness)).isLessThan(50);
        assertThat((int) browser.evaluate(RIGHT_EDGE)).isLessThanOrEqualTo(340);
    }

    @ParameterizedTest
    @ValueSource(strings = {"/identity/ui", "/identity/ui/"})
    void underAPathPrefixTheTokenStaysInMemoryAndOutOfUrls(String path) {
        try (PrefixProxy proxy = new PrefixProxy(pod)) {
            browser.open(proxy.url(path));
            watch(tokenOf("t10"), "t10");
            expectText("#state", "Live");

            assertThat(proxy.targets())
                    .allMatch(target -> target.startsWith("/feeds/identity/") && !target.contains("secret"));
            assertThat(browser.evaluate("document.querySelector('a').href"))
                    .isEqualTo(proxy.url("/identity/openapi.yaml"));
            assertThat(browser.evaluate("localStorage.length + sessionStorage.length + document.cookie.length"))
                    .isEqualTo(0);
            assertThat((String) browser.evaluate("location.href + document.documentElement.outerHTML"))
                    .doesNotContain("secret");
        }
    }

    @Test
    void afterAnOutageItCatchesUpWithoutGapOrRepeat() {
        try (PrefixProxy proxy = new PrefixProxy(pod)) {
            browser.open(proxy.url(PAGE));
            watch(tokenOf("t11"), "t11");
            pod.publishBatch(numbered("t11", 0, 2));
            expectListed(newestFirst(0, 2));

            proxy.cut();
            expectText("#notice", "cannot be reached");
            assertThat(browser.text("#state")).isEqualTo("Reconnecting");
            pod.publishBatch(numbered("t11", 2, 120));
            proxy.recover();

            expectListed(newestFirst(0, 120));
            assertThat(browser.texts("#notice")).isEmpty();
        }
    }

    @Test
    void aRefusedTokenStopsTheWatchAndSaysWhy() {
        watch(tokenOf("t12"), "t13");

        expectText(
                "#notice",
                "This token cannot read this feed (401): "
                        + pod.get(Client.FEED + "/t13", "X-Auth-Token", tokenOf("t12"))
                                .error(401));
        assertThat(browser.text("#state")).isEqualTo("Stopped");
    }

    @ParameterizedTest
    @CsvSource({"#token, “pasted”, ASCII", "#tenant, ., in a URL", "#resource, a)(cat=b, parenthesis"})
    void whatNoRequestCanCarryIsRefusedInItsField(String field, String value, String reason) {
        browser.fill("#token", SERVICE);
        browser.fill(field, value + Chromium.ENTER);

        assertThat((String) browser.evaluate("document.querySelector(arguments[0]).validationMessage", field))
                .contains(reason);
        assertThat(browser.texts("#results")).isEmpty();
    }

    @Test
    void aRateLimitIsExplainedAndItsRetryAfterIsKept() {
        browser.evaluate("window.waits = []");
        browser.evaluate(
                "void (set => setTimeout = (task, millis) => (waits.push(millis), set(task, millis)))(setTimeout.bind(window))");
        watch("scarce-secret", "t14");

        expectText("#notice", "Too many requests (429): the rate limit");
        String seconds = browser.text("#notice").replaceFirst(".*try again in (\\d+) s.*", "$1");
        assertThat((JsonArray) browser.evaluate("waits")).contains(1000 * Integer.parseInt(seconds));
        assertThat(browser.text("#state")).isEqualTo("Reconnecting");
    }

    @Test
    void aFullPodIsExplainedAndWaitedOut() throws IOException {
        try (TestPod full = TestPod.onNewDatabase().with("waiting.maxPerPod", 1).start()) {
            try (StreamReader onlySeat = full.stream(Client.FEED)) {
                assertThat(onlySeat.next()).isNotNull();
                browser.open(full.url(PAGE));
                watch(SERVICE, "");
                expectText("#notice", "cannot serve just now (503): too many readers");
            }
            expectText("#state", "Live");
        }
    }

    @Test
    void whatRetentionHasTakenIsSaidAndNeverSkippedInSilence() {
        TestDatabase database = TestDatabase.create();
        try (TestPod keeping = TestPod.on(database).start()) {
            keeping.publishBatch(numbered("t1", 0, 51));
            browser.open(keeping.url(PAGE));
            watch(SERVICE, "");
            expectListed(newestFirst(1, 51));
            browser.click("#pause");
            keeping.publish(user("t1", "missed"));
            try (TestPod expiring =
                    TestPod.on(database).with("feed.retention", "1s").start()) {
                eventually(() -> assertThat(expiring.history(Client.FEED)).isEmpty());
            }
            keeping.publish(user("t1", "after"));

            browser.click("#older");
            expectText("#extent", "Older ones have expired");
            browser.click("#rows button");
            expectText("#viewer-notice", "Not found (404): the entry");
            browser.click("#close");
            browser.click("#pause");

            expectListed("after");
            expectText("#notice", "The last event seen has expired");
        }
    }

    @Test
    void explainLinksEachRevokingEntryAndTheEntrySaysWhatHappened() {
        JsonObject claims = issuer.claims();
        JsonObject logout =
                issuer.logoutClaims().put("sub", claims.getString("sub")).put("sid", claims.getString("sid"));
        String token = TestIssuer.sign(claims);
        // The links must not depend on the tenant in the other form, whose feed lacks these entries.
        browser.fill("#tenant", "t18");
        openExplainAs(SERVICE);
        explain("Authorization: Bearer " + token, "orders");
        expectText("#verdict", "Accepted (200)");
        assertThat(browser.texts(".names dt"))
                .containsExactly("User", "Session", "Client", "Token id", "Tenant", "Issuer");
        assertThat(browser.texts(".names dd"))
                .containsExactly(
                        claims.getString("sub"),
                        claims.getString("sid"),
                        "shop",
                        claims.getString("jti"),
                        "t1",
                        issuer.url());

        pod.logOut("sso", TestIssuer.sign(logout)).expect(200);
        browser.click("#explain");

        expectText("#verdict", "Refused (401) The token is not valid: it has been revoked.");
        assertThat(new JsonArray(browser.texts(".causes a")))
                .hasSize(2)
                .isEqualTo(pod.explain("orders", token).json().getJsonArray("revokedBy"));
        expectText(".causes", "Tokens revoked · logged out · this session's tokens");
        browser.click(".causes a");
        expectText("#source", browser.texts(".causes a").get(0));
        eventually(() -> assertThat(browser.texts("#summary dd")).contains("logged out", claims.getString("sub")));
        browser.click("#close");
        watch(SERVICE, "");
        expectText("#rows .details", "logged out · this session's tokens");
    }

    @Test
    void explainSaysWhenARevokingEntryCannotBeNamedWithoutTheDatabase() throws IOException {
        TestDatabase database = TestDatabase.create();
        JsonObject claims = issuer.claims();
        String token = TestIssuer.sign(claims);
        try (TcpProxy link = new TcpProxy(database.server().port());
                TestPod own = issuer.trustedBy(TestPod.on(database))
                        .with("database.url", database.url(link.port()))
                        .with("http.recentMemory", 0)
                        .with("checks", List.of(issuer.plainCheck("orders").put("staleFor", "1h")))
                        .start()) {
            own.publish(TestEvent.token(claims.getString("jti")));
            TestIssuer.check(own, token).expect(401);
            link.cut();
            browser.open(own.url(PAGE));
            openExplainAs(SERVICE);
            explain(token, "orders");

            expectText("#verdict", "Some revoking entries cannot be named, because the database");
            expectText("#verdict", "Refused (401)");
        }
    }

    @Test
    void explainSaysWhenRetentionHasRemovedARevokingEntry() {
        TestDatabase database = TestDatabase.create();
        try (TestPod own = issuer.trustedBy(TestPod.on(database)).start()) {
            JsonObject claims = issuer.claims();
            List<String> causes = own.publish(
                    TestEvent.revocation(
                            "USER", claims.getString("sub"), Instant.now().plusSeconds(300)),
                    TestEvent.token(claims.getString("jti")));
            database.expireThrough(1);
            browser.open(own.url(PAGE));
            openExplainAs(SERVICE);

            explain(TestIssuer.sign(claims), "orders");

            expectText(".causes li:first-child", causes.get(0) + "Retention has removed this entry");
            assertThat(browser.texts(".causes a")).containsExactly(causes.get(1));
        }
    }

    @Test
    void theTokenInQuestionIsKeptNowhereAndItsClaimsStayText() {
        String markup = "<img src=x onerror=alert(1)>" + "x".repeat(200);
        String token = issuer.opaque(issuer.claims().put("sub", markup).put("sid", "a" + Character.toString(0x202E)));
        try (PrefixProxy proxy = new PrefixProxy(pod)) {
            browser.open(proxy.url(PAGE));
            browser.emulate(340, "light");
            openExplainAs(SERVICE);
            explain(token, token);
            assertThat(browser.texts("#check:invalid")).hasSize(1);

            explain(token, "asking");

            eventually(() -> assertThat(browser.texts(".names dd")).contains(markup, "a<U+202E>"));
            assertThat(browser.texts("main img")).isEmpty();
            assertThat((int) browser.evaluate(RIGHT_EDGE)).isLessThanOrEqualTo(340);
            assertThat(proxy.targets())
                    .contains("/feeds/identity/explain/asking")
                    .noneMatch(target -> target.contains(token));
            browser.fill("#resource", "Bearer " + token + Chromium.ENTER);
            assertThat(
                            (String)
                                    browser.evaluate(
                                            "location.href + JSON.stringify([history.state, localStorage, sessionStorage]) + document.cookie"))
                    .doesNotContain(token);
            // Browsers save what is typed into a password field, or into a field that has a name and allows autofill.
            assertThat(browser.texts("#subject[autocomplete=off]:not([type=password], [name])"))
                    .hasSize(1);
            browser.open("about:blank");
            browser.back();
            assertThat(browser.evaluate("document.querySelector('#subject').value"))
                    .isEqualTo("");
        }
    }

    @Test
    void explainSaysWhyItHasNoVerdictOrNoNames() {
        openExplainAs(tokenOf("t1"));
        explain("junk", "orders");
        expectText("#explain-notice", "Explain is for service readers");

        browser.fill("#token", SERVICE);
        explain("junk", "order");
        expectText("#explain-notice", "there are: asking, orders");
        explain(" ", "orders");
        expectText("#explain-notice", "the field token is required");
        explain("junk", "orders");
        expectText("#verdict", "no signature or issuer vouches");
        assertThat(browser.texts("#explain-notice")).isEmpty();

        browser.fill("#subject", "another");
        assertThat(browser.text("#verdict"))
                .as("the verdict about the earlier token")
                .isEmpty();
        issuer.away = true;
        try {
            explain("another", "asking");
            expectText("#verdict", "Cannot be decided (503) The issuer did not confirm the token");
        } finally {
            issuer.away = false;
        }
    }

    private static void openExplainAs(String ownToken) {
        browser.fill("#token", ownToken);
        browser.click("#explainer summary");
    }

    private static void explain(String token, String check) {
        browser.paste("#subject", token);
        browser.fill("#check", check + Chromium.ENTER);
    }

    private static void watch(String token, String tenant) {
        browser.fill("#token", token);
        browser.fill("#tenant", tenant);
        browser.click("#watch");
    }

    private static String copyAndRun(String button, String shown) throws IOException {
        browser.click(button);
        eventually(() -> assertThat(browser.clipboard()).isEqualTo(browser.text(shown)));
        String command = browser.clipboard();
        assertThat(command).doesNotContain(SERVICE);
        ProcessBuilder shell = new ProcessBuilder("sh", "-c", command);
        shell.environment().putAll(Map.of("FEEDGATE_TOKEN", SERVICE, "no_proxy", "127.0.0.1"));
        return new String(shell.start().getInputStream().readAllBytes(), UTF_8);
    }

    private static TestEvent user(String tenant, String resourceId) {
        return TestEvent.user(tenant).with("resourceId", resourceId);
    }

    private static List<TestEvent> numbered(String tenant, int from, int to) {
        return IntStream.range(from, to)
                .mapToObj(i -> user(tenant, "user-" + i))
                .toList();
    }

    private static String[] newestFirst(int from, int to) {
        return IntStream.iterate(to - 1, i -> i >= from, i -> i - 1)
                .mapToObj(i -> "user-" + i)
                .toArray(String[]::new);
    }

    private static void expectListed(String... resourceIds) {
        eventually(() -> assertThat(browser.texts(LISTED)).containsExactly(resourceIds));
    }

    private static void expectText(String selector, String part) {
        eventually(() -> assertThat(browser.text(selector)).contains(part));
    }

    private static void eventually(ThrowingRunnable assertion) {
        await().atMost(Duration.ofSeconds(40))
                .pollInterval(Duration.ofMillis(50))
                .untilAsserted(assertion);
    }
}
