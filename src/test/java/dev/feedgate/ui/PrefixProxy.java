package dev.feedgate.ui;

import dev.feedgate.support.TestPod;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpConnection;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;

/** A reverse proxy on loopback that serves a pod under {@code /feeds}, and whose connections can be cut. */
final class PrefixProxy implements AutoCloseable {
    private static final String PREFIX = "/feeds";

    private final Vertx vertx = Vertx.vertx();
    private final HttpClient client = vertx.createHttpClient();
    private final Set<HttpConnection> connections = ConcurrentHashMap.newKeySet();
    private final List<String> targets = new CopyOnWriteArrayList<>();
    private final HttpServer server;
    private volatile boolean cut;

    PrefixProxy(TestPod pod) {
        server = vertx.createHttpServer()
                .connectionHandler(connections::add)
                .requestHandler(request -> forward(request, pod.port()))
                .listen(0, "127.0.0.1")
                .await();
    }

    String url(String path) {
        return "http://127.0.0.1:" + server.actualPort() + PREFIX + path;
    }

    /** The path and query of every request so far. */
    List<String> targets() {
        return targets;
    }

    void cut() {
        cut = true;
        connections.forEach(connection -> connection.close().await());
    }

    void recover() {
        cut = false;
    }

    @Override
    public void close() {
        vertx.close().await();
    }

    private void forward(HttpServerRequest request, int port) {
        targets.add(request.uri());
        if (cut || !request.uri().startsWith(PREFIX + "/")) {
            request.connection().close();
            return;
        }
        Future<Buffer> body = request.body();
        client.request(request.method(), port, "127.0.0.1", request.uri().substring(PREFIX.length()))
                .compose(upstream -> {
                    upstream.headers().setAll(request.headers());
                    request.response()
                            .closeHandler(left -> upstream.connection().close());
                    return body.compose(upstream::send);
                })
                .compose(answer -> {
                    answer.pause();
                    HttpServerResponse response = request.response().setStatusCode(answer.statusCode());
                    response.headers().setAll(answer.headers());
                    response.writeHead();
                    return answer.pipeTo(response);
                })
                .onFailure(broken -> request.connection().close());
    }
}
