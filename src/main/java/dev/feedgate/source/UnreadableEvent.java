package dev.feedgate.source;

import com.fasterxml.jackson.databind.JsonNode;

/** An event does not say what it should, and trying again would not help. The message quotes nothing of it. */
public final class UnreadableEvent extends RuntimeException {
    public UnreadableEvent(String reason) {
        super(reason, null, false, false);
    }

    /** The text of a field without which the event is unreadable. */
    public static String required(JsonNode object, String field) {
        String text = object.path(field).textValue();
        if (text == null || text.isBlank()) {
            throw new UnreadableEvent("it has no " + field);
        }
        return text;
    }
}
