package dev.feedgate.http.read;

/** A long poll or a stream, as the {@link WaitingReaders} sees it. */
interface WaitingReader {
    /** The feed has grown while this reader was parked, and had nothing for it up to this position. */
    void wake(long quietThrough);

    /** A few times a second: time to notice a lapsed token, or to send a heartbeat. */
    void tick();

    /** The pod has lost its database or its track of the log, or is about to stop. */
    void interrupt();
}
