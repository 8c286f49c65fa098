package dev.feedgate.campaign;

/** What happened during a run. A run that lacks any of these has proved too little. */
enum Work {
    ENTRIES_ACKNOWLEDGED,
    ENTRIES_EXPIRED,
    SINGLE_PUBLISHES,
    BATCHES,
    SOURCE_EVENTS,
    REQUESTS_RETRIED,
    PAGES_READ,
    STREAMS_OPENED,
    ENTRIES_READ,
    LOOK_UPS,
    TOKENS_REVOKED,
    BACK_CHANNEL_LOGOUTS,
    VERDICTS_BY_CHECK,
    VERDICTS_BY_INTROSPECTION,
    VERDICTS_BY_EXPLAIN,
    CHECKS_OF_GOOD_JWTS,
    CHECKS_OF_REVOKED_TOKENS,
    // The kinds from here on are rare.
    CHECKS_OF_GOOD_OPAQUE_TOKENS,
    CHECKS_OF_LOGGED_OUT_TOKENS,
    CHECKS_OF_SILENTLY_ENDED_JWTS,
    CHECKS_OF_SILENTLY_ENDED_OPAQUE_TOKENS,
    CHECKS_AFTER_THE_ENTRY_EXPIRED,
    CHECKS_AFTER_AN_ENTRY_DATED_AHEAD_EXPIRED,
    CHECKS_OF_TOO_OLD_TOKENS,
    CHECKS_UNDECIDED_WITHOUT_THE_ISSUER,
    PASSES_WITHOUT_THE_DATABASE,
    CHANGES_OF_RETENTION,
    POLLS_OVERTAKEN_BY_RETENTION,
    STREAMS_OVERTAKEN_BY_RETENTION;

    /** A common kind has to happen once for each fault, and a rare kind once for each whole round of the schedule. */
    long needed(Campaign.Plan plan) {
        if (this == ENTRIES_READ) {
            return plan.entries();
        }
        int faults = plan.faults();
        return compareTo(CHECKS_OF_GOOD_OPAQUE_TOKENS) < 0 ? faults : Math.max(1, faults / Schedule.FAULTS_FOR_ALL);
    }
}
