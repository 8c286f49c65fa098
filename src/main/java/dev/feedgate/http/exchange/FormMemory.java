package dev.feedgate.http.exchange;

import static java.util.Objects.requireNonNullElse;

import dev.feedgate.observe.Shedding;
import java.util.LinkedHashMap;
import java.util.Map;

/**
 * The memory for forms that are still arriving. Any thread may use it.
 *
 * <p>When the memory is full, the forms that began first are refused to make room. An honest form arrives within
 * moments, so the oldest forms are the ones whose senders have stalled. Refusing the newest form instead would let a few
 * stalled connections keep out a logout, which its issuer does not send again.
 */
final class FormMemory implements Upload.Memory {
    private final long limit;
    private final Shedding shedding;

    /** The bytes that each form holds, oldest form first. */
    private final Map<Upload, Long> forms = new LinkedHashMap<>();

    private long used;

    FormMemory(long limit, Shedding shedding) {
        this.limit = limit;
        this.shedding = shedding;
    }

    /** A form that is alone may exceed the limit, so that no form is too large ever to be read. */
    @Override
    public synchronized void grow(Upload form, long held, long more) {
        forms.merge(form, more, Long::sum);
        used += more;
        while (used > limit && forms.size() > 1) {
            Upload oldest = forms.keySet().iterator().next();
            forget(oldest);
            oldest.abort(shedding::refuse);
        }
    }

    @Override
    public synchronized void release(Upload form, long held) {
        forget(form);
    }

    /** A form that was aborted is forgotten twice, and the second time frees nothing. */
    private void forget(Upload form) {
        used -= requireNonNullElse(forms.remove(form), 0L);
    }
}
