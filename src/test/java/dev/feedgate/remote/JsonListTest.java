package dev.feedgate.remote;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.feedgate.source.Loops;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpServerResponse;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonListTest {
    private final List<JsonNode> items = new ArrayList<>();

    @Test
    void theItemsAreTheSameWhereverTheDocumentIsCut() throws IOException {
        byte[] document = """
                {"links": {"events": [0]}, "other": [[1]], "events": [{"a": ["é]", {}]}, 12, null, []], "z": [2]}""".getBytes(UTF_8);
        for (int cut = 1; cut < document.length; cut++) {
            items.clear();
            JsonItemParser parser = new JsonItemParser("events", items::add);
            parser.feed(Arrays.copyOf(document, cut));
            assertThat(parser.isComplete()).isFalse();
            parser.feed(Arrays.copyOfRange(document, cut, document.length));
            assertThat(parser.isComplete()).isTrue();
            assertThat(items).map(JsonNode::toString).containsExactly("{\"a\":[\"é]\",{}]}", "12", "null", "[]");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "{}", "{\"error\": []}", "[{}"})
    void anAnswerWithoutTheWholeListIsNotAnEmptyList(String document) throws IOException {
        JsonItemParser parser = new JsonItemParser(null, items::add);
        parser.feed(document.getBytes(UTF_8));
        assertThat(parser.isComplete()).isFalse();
    }

    @Test
    void anItemThatIsTooLargeCostsNoOther() throws IOException {
        String large = "{\"a\": \"" + "x".repeat(JsonItemParser.MAX_ITEM_BYTES) + "\", \"b\": [1]}";
        new JsonItemParser(null, items::add).feed(("[{}, " + large + ", {}]").getBytes(UTF_8));
        assertThat(items).map(item -> item.has(JsonItemParser.TOO_LARGE)).containsExactly(false, true, false);
    }

    @Test
    void aDenseItemOrAnEndlessStringIsSkippedToo() throws IOException {
        JsonItemParser parser = new JsonItemParser(null, items::add);
        parser.feed(("[[" + "{},".repeat(JsonItemParser.MAX_ITEM_VALUES) + "1], \"").getBytes(UTF_8));
        byte[] megabyte = "\\\"],".repeat(1 << 18).getBytes(UTF_8);
        for (int i = 0; i < 25; i++) {
            parser.feed(megabyte);
        }
        parser.feed("\\\\\", {}]".getBytes(UTF_8));

        assertThat(items).map(item -> item.has(JsonItemParser.TOO_LARGE)).containsExactly(true, true, false);
        assertThat(parser.isComplete()).isTrue();
    }

    @ParameterizedTest
    @ValueSource(strings = {"<html>", "null ", "[1,]", "[,1]", "[1 2]", "[{]]", "[1}", "[] []"})
    void aMalformedListIsRefusedWithItsLine(String document) {
        assertThatThrownBy(() -> new JsonItemParser(null, items::add).feed(("\n" + document).getBytes(UTF_8)))
                .hasMessage("is not JSON (near line 2)");
    }

    @Test
    void anEndlessListIsReceivedOnlyAsFarAsItIsRead() {
        Vertx vertx = Vertx.vertx();
        try {
            int port = vertx.createHttpServer()
                    .requestHandler(request -> {
                        request.response().setChunked(true).write("[");
                        sendForEver(request.response());
                    })
                    .listen(0, "127.0.0.1")
                    .await()
                    .actualPort();
            AtomicInteger batches = new AtomicInteger();
            AtomicInteger largest = new AtomicInteger();
            Future.fromCompletionStage(CompletableFuture.allOf(), vertx.getOrCreateContext())
                    .compose(there -> new JsonListClient(vertx, null).get("http://127.0.0.1:" + port, Map.of(), null))
                    .compose(list -> Loops.until(() -> vertx.timer(10)
                                    .compose(later -> list.next())
                                    .onSuccess(some -> largest.accumulateAndGet(some.size(), Math::max))
                                    .map(some -> batches.incrementAndGet() == 20))
                            .andThen(read -> list.close()))
                    .await();
            assertThat(largest.get()).isBetween(500, 1500);
        } finally {
            vertx.close().await();
        }
    }

    private static void sendForEver(HttpServerResponse response) {
        response.write("{\"id\": \"%s\"},".formatted("x".repeat(100)).repeat(500))
                .onSuccess(sent -> Vertx.currentContext().runOnContext(next -> sendForEver(response)));
    }
}
