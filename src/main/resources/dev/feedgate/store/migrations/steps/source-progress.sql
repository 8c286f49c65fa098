ALTER TABLE source
    -- When the last pass began that stored all that the server had. It is null until there has been such a pass.
    -- Unlike read_to_end, it does not wait for look-ups, and it stands still while the server is not saving events.
    ADD caught_up    timestamptz,
    -- The last pod that took the lease and keeps caught_up. Pods of release 0.2.0 set only the column pod.
    ADD tracking_pod uuid;

-- The entries of events that a source may read again. A row outlasts its entry, so that such an event is not published
-- a second time after retention has removed the entry.
CREATE TABLE source_entry (
    id       uuid PRIMARY KEY,
    source   text COLLATE "C" NOT NULL,
    -- The server's list that has the event, as source.place names it.
    list     text COLLATE "C" NOT NULL,
    -- The event's time or the time of first reading it, whichever is later, in milliseconds since 1970.
    seen     bigint NOT NULL,
    -- Null until the entry has been found in the log.
    position bigint
) WITH (autovacuum_vacuum_scale_factor = 0.05);
CREATE INDEX source_entry_seen ON source_entry (source, list, seen);
CREATE INDEX source_entry_unconfirmed ON source_entry (source) WHERE position IS NULL;
