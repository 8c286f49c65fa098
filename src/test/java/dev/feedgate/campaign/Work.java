package dev.feedgate.campaign;

/** What the clients did. A run that lacks any of it has proved too little. */
enum Work {
    ENTRIES_ACKNOWLEDGED,
    SINGLE_PUBLISHES,
    BATCHES,
    SOURCE_EVENTS,
    REQUESTS_RETRIED,
    PAGES_READ,
    STREAMS_OPENED,
    ENTRIES_READ,
    LOOK_UPS,
    TOKENS_REVOKED,
    CHECKS_OF_GOOD_TOKENS,
    CHECKS_OF_REVOKED_TOKENS
}
