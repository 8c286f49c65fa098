package dev.feedgate.remote;

import dev.feedgate.feed.Text;
import dev.feedgate.observe.OutageLog;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientOptions;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpClosedException;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.PoolOptions;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.net.PemTrustOptions;
import io.vertx.core.net.ProxyOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Sends HTTP calls to an identity server. Every call of this package goes through this class, so issuers, sources and
 * Keystone all get the same rules:
 *
 * <ul>
 *   <li>Calls follow a name to its new address, even while the old address still answers ({@link NameLookups}).
 *   <li>The proxy that the environment names is used ({@link OutboundProxies}).
 *   <li>A redirect is reported with its target and not followed, since calls carry secrets.
 *   <li>Compression is ruled out, so the size of an answer on the wire is its size in memory.
 *   <li>A failure is a {@link RemoteFailure} whose message holds no secret.
 * </ul>
 */
final class HttpCalls {
    /** Apache closes an idle connection after five seconds. Closing it sooner avoids a race with the next call. */
    private static final int IDLE_SECONDS = 3;

    private static final int MAX_TARGET_LENGTH = 300;

    /** @param body null for a GET, and what to send for a POST */
    record Call(
            String url,
            Map<String, String> headers,
            @Nullable String body) {
        @Override
        public String toString() {
            return "a call";
        }
    }

    private final Vertx vertx;
    private final HttpClient client;
    private final Duration connectTimeout;
    private final OutboundProxies proxies;

    /**
     * @param connectTimeout how long a call may wait for a connection
     * @param caFile the PEM certificates to trust in place of the JVM's
     */
    HttpCalls(
            Vertx vertx,
            Duration connectTimeout,
            int connections,
            int maxQueued,
            @Nullable Path caFile,
            OutboundProxies proxies) {
        this.vertx = vertx;
        this.connectTimeout = connectTimeout;
        this.proxies = proxies;
        HttpClientOptions options = new HttpClientOptions()
                .setConnectTimeout((int) connectTimeout.toMillis())
                .setKeepAliveTimeout(IDLE_SECONDS)
                .setMaxHeaderSize(32 << 10);
        if (caFile != null) {
            options.setTrustOptions(new PemTrustOptions().addCertPath(caFile.toString()));
        }
        client = vertx.httpClientBuilder()
                .with(options)
                .with(new PoolOptions().setHttp1MaxSize(connections).setMaxWaitQueueSize(maxQueued))
                // The call reports a broken connection. Without a handler, Vert.x would log it too.
                .withConnectHandler(connection -> connection.exceptionHandler(reported -> {}))
                .build();
    }

    /**
     * @param timeout the time from now until the future of {@code reader} must be complete
     * @param reader gets the response before any of its body has been delivered
     */
    <T> Future<T> send(Call call, Duration timeout, Function<HttpClientResponse, Future<T>> reader) {
        long deadline = System.nanoTime() + timeout.toNanos();
        return Future.succeededFuture().compose(begun -> {
            RequestOptions options = options(call);
            return withAddress(options)
                    .compose(found -> attempt(options, call, deadline, reader))
                    // Some servers close a kept connection without notice, so such a call is sent once more.
                    .recover(cause -> cause instanceof HttpClosedException
                            ? attempt(options, call, deadline, reader)
                            : Future.failedFuture(cause))
                    .recover(cause -> Future.failedFuture(explain(cause, options, timeout)));
        });
    }

    private RequestOptions options(Call call) {
        RequestOptions options = new RequestOptions();
        try {
            options.setAbsoluteURI(call.url());
            options.setMethod(call.body() == null ? HttpMethod.GET : HttpMethod.POST)
                    .setConnectTimeout(connectTimeout.toMillis())
                    .putHeader("Accept", "application/json, application/jwk-set+json")
                    .putHeader("Accept-Encoding", "identity")
                    .putHeader("User-Agent", "feedgate");
            call.headers().forEach(options::putHeader);
            return options.setProxyOptions(proxies.forServer(options.isSsl(), hostOf(options), options.getPort()));
        } catch (RemoteFailure unusableProxy) {
            throw unusableProxy;
        } catch (RuntimeException malformed) {
            throw new RemoteFailure("the URL or a header of the call is malformed");
        }
    }

    /** Looks up the server's name, unless a proxy is used. Behind a proxy, the pod may be unable to resolve it. */
    private Future<RequestOptions> withAddress(RequestOptions options) {
        return options.getProxyOptions() != null
                ? Future.succeededFuture(options)
                : NameLookups.address(vertx, hostOf(options), options.getPort())
                        .timeout(connectTimeout.toMillis(), TimeUnit.MILLISECONDS)
                        .map(options::setServer);
    }

    private static String hostOf(RequestOptions options) {
        return options.getHost().replace("[", "").replace("]", "");
    }

    private <T> Future<T> attempt(
            RequestOptions options, Call call, long deadline, Function<HttpClientResponse, Future<T>> reader) {
        return client.request(options)
                .compose(request -> sendBody(request, call.body())
                        .compose(response -> {
                            response.exceptionHandler(reported -> {});
                            requireUsable(response);
                            return reader.apply(response);
                        })
                        .timeout(Math.max(1, (deadline - System.nanoTime()) / 1_000_000), TimeUnit.MILLISECONDS)
                        // An answer that never ends would otherwise keep its connection for good.
                        .onFailure(cause -> request.reset()));
    }

    private static Future<HttpClientResponse> sendBody(HttpClientRequest request, @Nullable String body) {
        request.exceptionHandler(reported -> {});
        return body == null ? request.send() : request.send(Buffer.buffer(body));
    }

    private static void requireUsable(HttpClientResponse response) {
        int status = response.statusCode();
        String target = response.getHeader("Location");
        if (status / 100 == 3 && target != null) {
            throw new RemoteFailure("it redirects (" + status + ") to " + withoutSecrets(target)
                    + "; redirects are not followed, so configure the address that answers");
        }
        String encoding = response.getHeader("Content-Encoding");
        if (status / 100 == 2 && encoding != null && !encoding.isBlank() && !encoding.equalsIgnoreCase("identity")) {
            throw new RemoteFailure(
                    "its answer is compressed with " + Text.quoted(encoding) + ", although the request ruled that out");
        }
    }

    /** Leaves out a URL's user, query and fragment, and the token that Keystone v2 takes in the path. */
    private static String withoutSecrets(String url) {
        String shown = url.replaceAll("[^!-~]", "_")
                .replaceFirst("[?#;].*", "")
                .replaceFirst("//[^/]*@", "//")
                .replaceFirst("(?i)(/|%2F)tokens(/|%2F).+", "/tokens/...");
        return shown.substring(0, Math.min(shown.length(), MAX_TARGET_LENGTH));
    }

    private static RemoteFailure explain(Throwable cause, RequestOptions options, Duration timeout) {
        ProxyOptions proxy = options.getProxyOptions();
        String route = proxy == null ? "" : " (through the proxy " + proxy.getHost() + ":" + proxy.getPort() + ")";
        if (cause instanceof TimeoutException) {
            return RemoteFailure.timeout("no answer within " + timeout.toMillis() + " ms" + route);
        }
        // Vert.x's own messages name the path, which can hold a token.
        return new RemoteFailure((cause instanceof RemoteFailure
                        ? cause.getMessage()
                        : OutageLog.describe(cause).replace(options.getURI(), ""))
                + route);
    }
}
