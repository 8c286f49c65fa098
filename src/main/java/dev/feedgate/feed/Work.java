package dev.feedgate.feed;

/** The kinds of work that are limited separately. */
public enum Work {
    TENANT_READ("tenantRead"),
    SERVICE_READ("serviceRead"),
    PUBLISH("publish"),
    KEYSTONE("keystone");

    private final String key;

    Work(String key) {
        this.key = key;
    }

    /** The name in settings, metrics and messages. */
    public String key() {
        return key;
    }
}
