package dev.feedgate.source.keycloak;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.List;

/**
 * What a realm's event settings keep from the source. Each finding names its remedy.
 *
 * @param problems the settings that make the source miss revocations
 * @param warnings the settings that make the source miss only events that revoke nothing, or the deletion of a client
 *     through dynamic client registration, which few realms use
 */
record Switches(List<String> problems, List<String> warnings) {
    private static final String SETTINGS = "Realm settings > Events > ";
    private static final List<String> REVOKING_TYPES = List.of(
            "LOGOUT", "REVOKE_GRANT", "DELETE_ACCOUNT", "USER_DISABLED_BY_PERMANENT_LOCKOUT", "UPDATE_PASSWORD");

    /** @param config the realm's {@code events/config} */
    static Switches of(JsonNode config) {
        List<String> problems = new ArrayList<>();
        List<String> warnings = new ArrayList<>();
        requireOn(config, "eventsEnabled", "User events settings > Save events", problems);
        requireOn(config, "adminEventsEnabled", "Admin events settings > Save events", problems);
        requireOn(config, "adminEventsDetailsEnabled", "Admin events settings > Include representation", problems);
        List<String> missing = missingTypes(config.path("enabledEventTypes"));
        if (!missing.isEmpty()) {
            (missing.stream().anyMatch(REVOKING_TYPES::contains) ? problems : warnings)
                    .add("the realm does not save the event types " + String.join(", ", missing) + "; add them under "
                            + SETTINGS + "User events settings > Add saved types");
        }
        return new Switches(List.copyOf(problems), List.copyOf(warnings));
    }

    private static void requireOn(JsonNode config, String key, String label, List<String> problems) {
        if (!config.path(key).asBoolean()) {
            problems.add(key + " is off; switch on " + SETTINGS + label);
        }
    }

    /** An empty list means Keycloak's default, which has every type that is needed. */
    private static List<String> missingTypes(JsonNode saved) {
        List<String> missing = new ArrayList<>(saved.isEmpty() ? List.of() : UserEvents.TYPES);
        saved.forEach(type -> missing.remove(type.asText()));
        // Either of the two events for a new password is enough.
        if (missing.contains("UPDATE_PASSWORD") != missing.contains("UPDATE_CREDENTIAL")) {
            missing.removeAll(List.of("UPDATE_PASSWORD", "UPDATE_CREDENTIAL"));
        }
        return missing;
    }
}
