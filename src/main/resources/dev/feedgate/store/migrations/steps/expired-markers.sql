-- The newest entry that each feed has lost to retention. It stays good as a marker: its reader has missed nothing.
CREATE TABLE last_expired (
    -- Empty for the whole feed.
    tenant   text COLLATE "C" PRIMARY KEY,
    id       uuid NOT NULL,
    position bigint NOT NULL
) WITH (fillfactor = 70);

-- Pods of every release call this, so the table is kept here and not in Java.
CREATE OR REPLACE FUNCTION expire_entries(retention_ms bigint, most integer) RETURNS integer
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
        DELETE FROM entry WHERE position > removed AND position <= through RETURNING position, id, tenants
    ), shown AS (
        SELECT position, id, unnest(tenants || ''::text) COLLATE "C" AS tenant FROM expired
    ), remembered AS (
        INSERT INTO last_expired (tenant, id, position)
        SELECT DISTINCT ON (tenant) tenant, id, position FROM shown ORDER BY tenant, position DESC
        ON CONFLICT (tenant) DO UPDATE SET id = excluded.id, position = excluded.position
    )
    DELETE FROM tenant_entry USING shown
    WHERE tenant_entry.tenant = shown.tenant AND tenant_entry.position = shown.position;

    -- Last, so that writers wait for this row only while the removal commits.
    UPDATE log_head SET removed_through = through WHERE singleton;
    RETURN through - removed;
END $$;
