-- The one row that orders the log. Whoever holds its lock is the only writer.
CREATE TABLE log_head (
    singleton       boolean PRIMARY KEY DEFAULT true CHECK (singleton),
    position        bigint NOT NULL DEFAULT 0,
    id              uuid NOT NULL DEFAULT '00000000-0000-0000-0000-000000000000',
    published       timestamptz NOT NULL DEFAULT 'epoch',
    -- Retention has removed every position up to this one, and no other.
    removed_through bigint NOT NULL DEFAULT 0
);
INSERT INTO log_head DEFAULT VALUES;

-- A row is about 2 kB. The TOAST target keeps it whole and uncompressed, so a read is a copy.
CREATE TABLE entry (
    position  bigint PRIMARY KEY,
    published timestamptz NOT NULL,
    id        uuid NOT NULL UNIQUE,
    terms     tsvector NOT NULL,
    tenants   text[] NOT NULL,
    revokes   text,
    xml       bytea NOT NULL,
    json      bytea NOT NULL
) WITH (toast_tuple_target = 8160, autovacuum_vacuum_scale_factor = 0.05);
CREATE INDEX entry_published ON entry (published, position);
-- Pods merge the pending list between writes, long before it reaches this limit.
CREATE INDEX entry_terms ON entry USING gin (terms) WITH (gin_pending_list_limit = 16384);
-- Queries never depend on the statistics of these columns, and gathering them is slow.
ALTER TABLE entry ALTER terms SET STATISTICS 0, ALTER tenants SET STATISTICS 0, ALTER revokes SET STATISTICS 0,
    ALTER xml SET STATISTICS 0, ALTER json SET STATISTICS 0;

CREATE TABLE tenant_entry (
    position bigint NOT NULL,
    tenant   text COLLATE "C" NOT NULL,
    PRIMARY KEY (tenant, position)
) WITH (autovacuum_vacuum_scale_factor = 0.05);

-- When each shared token bucket will be full again. Losing it in a crash only refills the buckets.
CREATE UNLOGGED TABLE rate_bucket (
    name    text COLLATE "C" PRIMARY KEY,
    full_at timestamptz NOT NULL
) WITH (fillfactor = 50);

-- Appends the entries whose ids are new, in the order given. The ids must differ from each other.
-- The lock on log_head is held until commit, so the order of positions is the order of commits.
-- Items within a list are separated by U+001F, which no entry can hold.
CREATE FUNCTION append_entries(
    ids uuid[], term_lists text[], tenant_lists text[], subjects text[], xmls bytea[], jsons bytea[],
    OUT previous bigint, OUT previous_id uuid, OUT stamp timestamptz, OUT duplicates uuid[])
LANGUAGE plpgsql SET enable_seqscan = off SET jit = off AS $$
BEGIN
    IF current_setting('synchronous_commit') = 'off' THEN
        PERFORM set_config('synchronous_commit', 'on', true);
    END IF;

    SELECT position, id, published INTO previous, previous_id, stamp FROM log_head WHERE singleton FOR UPDATE;
    stamp := greatest(stamp, date_trunc('milliseconds', clock_timestamp()));
    duplicates := ARRAY(SELECT id FROM entry WHERE id = ANY (ids));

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

-- Removes the oldest entries that are past the retention, and returns how many. Pods take turns.
CREATE FUNCTION expire_entries(retention_ms bigint, most integer) RETURNS integer
LANGUAGE plpgsql SET enable_seqscan = off SET enable_hashjoin = off SET enable_mergejoin = off SET jit = off AS $$
DECLARE
    removed bigint;
    through bigint;
    cutoff  timestamptz := clock_timestamp() - retention_ms * interval '1 millisecond';
BEGIN
    IF NOT pg_try_advisory_xact_lock('log_head'::regclass::oid::bigint) THEN
        RETURN 0;
    END IF;
    SELECT removed_through INTO removed FROM log_head WHERE singleton;
    IF NOT EXISTS (SELECT FROM entry WHERE position = removed + 1 AND published < cutoff) THEN
        RETURN 0;
    END IF;
    SELECT max(position) INTO through
    FROM (SELECT position, published FROM entry WHERE position > removed ORDER BY position LIMIT most) AS oldest
    WHERE published < cutoff;

    WITH expired AS (
        DELETE FROM entry WHERE position > removed AND position <= through RETURNING position, tenants
    )
    DELETE FROM tenant_entry
    USING (SELECT position, unnest(tenants) AS tenant FROM expired) AS shown
    WHERE tenant_entry.tenant = shown.tenant AND tenant_entry.position = shown.position;

    -- Last, so that writers wait for this row only while the removal commits.
    UPDATE log_head SET removed_through = through WHERE singleton;
    RETURN through - removed;
END $$;
