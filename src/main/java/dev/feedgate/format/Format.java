package dev.feedgate.format;

/** The two forms in which every entry exists. */
public enum Format {
    XML,
    JSON
}
