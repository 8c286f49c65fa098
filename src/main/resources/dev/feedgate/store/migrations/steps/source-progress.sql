ALTER TABLE source
    -- When the last pass began that stored all that the server had. It is null until there has been such a pass.
    -- Unlike read_to_end, it does not wait for look-ups, and it stands still while the server is not saving events.
    ADD IF NOT EXISTS caught_up timestamptz,
    -- The last pod that took the lease and keeps caught_up. Pods of release 0.2.0 set only the column pod.
    ADD IF NOT EXISTS tracking_pod uuid;

-- The entries of events that a source may read again. A row outlasts its entry, so that such an event is not published
-- a second time after retention has removed the entry.
CREATE TABLE IF NOT EXISTS source_entry (
    id       uuid PRIMARY KEY,
    source   text COLLATE "C" NOT NULL,
    -- The server's list that has the event, as source.place names it.
    list     text COLLATE "C" NOT NULL,
    -- The event's time or the time of first reading it, whichever is later, in milliseconds since 1970.
    seen     bigint NOT NULL,
    -- Null until expire_entries removes the entry, and then the position that it had.
    position bigint
) WITH (autovacuum_vacuum_scale_factor = 0.05);
CREATE INDEX IF NOT EXISTS source_entry_seen ON source_entry (source, list, seen);

-- The same as in the first schema, except that the id of a source's removed entry also counts as a duplicate. Deciding
-- that here, under the log's lock, also stops a pod that was frozen just before it appended.
CREATE OR REPLACE FUNCTION append_entries(
    ids uuid[], term_lists text[], tenant_lists text[], subjects text[], xmls bytea[], jsons bytea[],
    OUT previous bigint, OUT previous_id uuid, OUT stamp timestamptz, OUT duplicates uuid[])
LANGUAGE plpgsql SET enable_seqscan = off SET jit = off AS $$
BEGIN
    IF current_setting('synchronous_commit') = 'off' THEN
        PERFORM set_config('synchronous_commit', 'on', true);
    END IF;

    SELECT position, id, published INTO previous, previous_id, stamp FROM log_head WHERE singleton FOR UPDATE;
    stamp := greatest(stamp, date_trunc('milliseconds', clock_timestamp()));
    duplicates := ARRAY(
        SELECT id FROM entry WHERE id = ANY (ids)
        UNION ALL
        SELECT id FROM source_entry
        WHERE id = ANY (ids) AND position <= (SELECT removed_through FROM log_head WHERE singleton));

    WITH appended AS (
        INSERT INTO entry (position, published, id, terms, tenants, revokes, xml, json)
        SELECT previous + row_number() OVER (ORDER BY number), stamp, id,
               array_to_tsvector(string_to_array(term_list, E'\x1F')), string_to_array(tenant_list, E'\x1F'),
               subjects[number], xmls[number], jsons[number]
        FROM unnest(ids, term_lists, tenant_lists) WITH ORDINALITY AS sent (id, term_list, tenant_list, number)
        WHERE id <> ALL (duplicates)
        RETURNING position, id, tenants
    ), shown AS (
        INSERT INTO tenant_entry (position, tenant) SELECT position, unnest(tenants) FROM appended
    )
    UPDATE log_head SET position = newest.position, id = newest.id, published = stamp
    FROM (SELECT position, id FROM appended ORDER BY position DESC LIMIT 1) AS newest
    WHERE singleton;
END $$;
