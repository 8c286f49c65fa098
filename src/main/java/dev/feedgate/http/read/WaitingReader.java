package dev.feedgate.http.read;

/** A long poll or a stream, as {@link WaitingReaders} sees it. Every call comes on the reader's event loop. */
interface WaitingReader {
    /**
     * Tells a parked reader that its feed has grown, and that it has been queued for a turn.
     *
     * @param quietThrough the feed has nothing new for the reader up to this position
     */
    void woken(long quietThrough);

    /** Reads the next page from the round and sends it. The client may have left since the reader was queued. */
    void takeTurn(Round round);

    /** Called a few times a second, so that the reader can notice a lapsed token or send a heartbeat. */
    void tick();

    /** Ends the wait, because the pod has lost its database or its place in the log, or is about to stop. */
    void interrupt();
}
