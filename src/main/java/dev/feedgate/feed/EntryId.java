package dev.feedgate.feed;

import java.util.HexFormat;
import java.util.UUID;

/** The id of an entry, which is the id of its event. Prints as {@code urn:uuid:…}. */
public record EntryId(UUID uuid) {
    private static final String PREFIX = "urn:uuid:";

    /** Reads the URN or the bare UUID, in any letter case. */
    public static EntryId parse(String field, String text) {
        String bare = Text.startsWithIgnoreCase(text, PREFIX) ? text.substring(PREFIX.length()) : text;
        // The form is checked here because UUID.fromString also accepts "1-2-3-4-5" and numbers with signs.
        boolean wellFormed = bare.length() == 36;
        for (int i = 0; wellFormed && i < bare.length(); i++) {
            boolean dash = i == 8 || i == 13 || i == 18 || i == 23;
            wellFormed = dash ? bare.charAt(i) == '-' : HexFormat.isHexDigit(bare.charAt(i));
        }
        if (!wellFormed) {
            throw Refusal.invalid(field + " must be a UUID, not " + Text.quoted(text));
        }
        return new EntryId(UUID.fromString(bare));
    }

    @Override
    public String toString() {
        return PREFIX + uuid;
    }
}
