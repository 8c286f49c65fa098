package dev.feedgate.http.exchange;

import static java.util.Objects.requireNonNullElse;

import dev.feedgate.config.HttpSettings;
import dev.feedgate.feed.Refusal;
import dev.feedgate.observe.Shedding;
import io.micrometer.core.instrument.MeterRegistry;
import io.vertx.core.Future;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.time.Duration;

/**
 * Reads the forms of logout, introspection and explain. Any thread may use it.
 *
 * <p>Anyone can begin such a form and then stall. Forms therefore do not share the memory of publishing, and the forms
 * of callers who have authenticated do not share the memory of strangers' forms.
 */
public final class FormReader {
    private static final int MAX_BYTES = 64 << 10;

    private final FormMemory ofStrangers;
    private final FormMemory ofKnownCallers;
    private final Duration timeout;

    public FormReader(HttpSettings settings, MeterRegistry metrics) {
        Shedding shedding = new Shedding(metrics, "forms", "too many forms are being sent at once");
        this.ofStrangers = new FormMemory(settings.uploadMemory() / 4, shedding);
        this.ofKnownCallers = new FormMemory(settings.uploadMemory() / 4, shedding);
        this.timeout = settings.bodyTimeout();
    }

    /** Fails with 413 if the body is too large, 408 if it is too slow, and 503 if newer forms need its memory. */
    public Future<Form> read(Exchange exchange, boolean authenticated) {
        FormMemory memory = authenticated ? ofKnownCallers : ofStrangers;
        Upload upload = new Upload(
                exchange,
                memory,
                timeout,
                MAX_BYTES,
                () -> Refusal.tooLarge("the form is too large: at most 64 KiB are allowed"));
        try {
            return upload.read((before, received) -> {}).transform(body -> {
                upload.release();
                return body.failed()
                        ? Future.failedFuture(body.cause())
                        : Future.succeededFuture(isForm(exchange.request()) ? Form.of(body.result()) : Form.NONE);
            });
        } catch (Refusal refusal) {
            return Future.failedFuture(refusal);
        }
    }

    private static boolean isForm(HttpServerRequest request) {
        String type = requireNonNullElse(request.getHeader(HttpHeaders.CONTENT_TYPE), "");
        int parameters = type.indexOf(';');
        String encoding = request.getHeader(HttpHeaders.CONTENT_ENCODING);
        return (parameters < 0 ? type : type.substring(0, parameters)).strip().equalsIgnoreCase(Form.MEDIA_TYPE)
                && (encoding == null || encoding.isBlank() || encoding.equalsIgnoreCase("identity"));
    }
}
