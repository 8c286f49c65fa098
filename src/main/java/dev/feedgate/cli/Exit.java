package dev.feedgate.cli;

/** The exit codes, as {@code --help} and docs/cli.md list them. */
enum Exit {
    OK(0, "success"),
    FAILED(1, "any other failure"),
    USAGE(2, "bad arguments"),
    ACCESS(3, "the token was refused"),
    EXPIRED(4, "the marker has expired: entries may have been missed"),
    BAD_ENTRY(5, "an entry or a document is invalid"),
    UNAVAILABLE(6, "the server stayed unavailable"),
    OUTPUT_CLOSED(141, "the reader of standard output has gone");

    final int code;
    final String meaning;

    Exit(int code, String meaning) {
        this.code = code;
        this.meaning = meaning;
    }
}
