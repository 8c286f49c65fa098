-- Keeps a token revoked after retention has removed the entry that revoked it. This step can run a second time, because
-- restoring an older backup over the database forgets that it ran and leaves its tables in place.

-- A token that was issued before this time is refused as too old, since a removed entry may have revoked it. The time
-- never lies within the retention of the pod that moved it.
CREATE TABLE IF NOT EXISTS token_cutoff (
    singleton     boolean PRIMARY KEY DEFAULT true CHECK (singleton),
    -- In epoch milliseconds, like every time that tokens are compared with.
    issued_before bigint NOT NULL DEFAULT 0
) WITH (fillfactor = 20);
INSERT INTO token_cutoff DEFAULT VALUES ON CONFLICT DO NOTHING;

-- The removed entries that revoke tokens from within the retention, or from the future. Moving the cutoff that far would
-- refuse other users' tokens, so each is kept here until its own time has left the retention.
CREATE TABLE IF NOT EXISTS kept_revocation (
    position      bigint PRIMARY KEY,
    id            uuid NOT NULL,
    published     timestamptz NOT NULL,
    issued_before bigint NOT NULL,
    json          bytea NOT NULL
);
CREATE INDEX IF NOT EXISTS kept_revocation_issued_before ON kept_revocation (issued_before);

-- What each block of 4,096 positions revokes, so that a starting pod need not read the entries. Unlike revocation_block,
-- which only pods of 0.2.0 use, a row names the last entry that it was made from. After a restore that entry is another
-- one, and the row is made again.
CREATE TABLE IF NOT EXISTS revocation_summary (
    number         bigint PRIMARY KEY,
    last_id        uuid NOT NULL,
    last_published timestamptz NOT NULL,
    -- The range of the revocations' times, in epoch milliseconds.
    earliest       bigint NOT NULL,
    latest         bigint NOT NULL,
    revocations    bytea NOT NULL
);
ALTER TABLE revocation_summary ALTER revocations SET STORAGE EXTERNAL, ALTER revocations SET STATISTICS 0;

-- The time before which an entry revokes JWTs, or null if it revokes none. It must never be earlier than the time that
-- RevocationRule gives in Java.
CREATE OR REPLACE FUNCTION revokes_before(stored bytea, published timestamptz) RETURNS bigint LANGUAGE plpgsql STABLE AS $$
DECLARE
    -- The event stands between '"content":{"event":' and '},"link":[', which the only zero byte follows.
    first integer := position('"content":{"event":'::bytea IN stored) + 19;
    event jsonb;
    said  text;
BEGIN
    event := convert_from(substring(stored FROM first FOR position('\x00'::bytea IN stored) - 10 - first), 'UTF8')::jsonb;
    CASE event #>> '{product,@type}'
        WHEN 'http://docs.rackspace.com/event/identity/token' THEN
            RETURN floor(extract(epoch FROM published) * 1000) + 60001;
        WHEN 'http://docs.rackspace.com/event/identity/trr/user' THEN
            said := event #>> '{product,tokenCreationDate}';
        WHEN 'urn:feedgate:identity:revocation' THEN
            said := event #>> '{product,issuedBefore}';
        WHEN 'http://docs.rackspace.com/event/identity/user' THEN
            IF event ->> 'type' IN ('SUSPEND', 'DELETE')
                OR (event ->> 'type' = 'UPDATE' AND event #> '{product,updatedAttributes}' IS NOT NULL) THEN
                said := event ->> 'eventTime';
            END IF;
        ELSE NULL;
    END CASE;
    RETURN floor(extract(epoch FROM replace(substring(said FROM '^\d{4}-.*'), ',', '.')::timestamptz) * 1000);
EXCEPTION WHEN data_exception THEN
    -- An operator's own type can have any text in place of a time, and that must not stop retention.
    RETURN floor(extract(epoch FROM published) * 1000);
END $$;

-- Pods of every release call this function, so the cutoff is kept here and not in Java.
CREATE OR REPLACE FUNCTION expire_entries(retention_ms bigint, most integer) RETURNS integer
LANGUAGE plpgsql SET enable_seqscan = off SET enable_hashjoin = off SET enable_mergejoin = off SET jit = off AS $$
DECLARE
    removed   bigint;
    through   bigint;
    covered   bigint;
    cutoff    timestamptz := clock_timestamp() - retention_ms * interval '1 millisecond';
    cutoff_ms bigint := floor(extract(epoch FROM cutoff) * 1000);
BEGIN
    IF NOT pg_try_advisory_xact_lock('log_head'::regclass::oid::bigint) THEN
        RETURN 0;
    END IF;

    WITH released AS (
        DELETE FROM kept_revocation WHERE ctid = ANY (ARRAY(
            SELECT ctid FROM kept_revocation WHERE issued_before <= cutoff_ms ORDER BY issued_before LIMIT 10 * most))
        RETURNING issued_before
    )
    SELECT max(issued_before) INTO covered FROM released;
    UPDATE token_cutoff SET issued_before = covered WHERE singleton AND issued_before < covered;

    SELECT removed_through INTO removed FROM log_head WHERE singleton;
    IF NOT EXISTS (SELECT FROM entry WHERE position = removed + 1 AND published < cutoff) THEN
        RETURN 0;
    END IF;
    SELECT max(position) INTO through
    FROM (SELECT position, published FROM entry WHERE position > removed ORDER BY position LIMIT most) AS oldest
    WHERE published < cutoff;

    -- A restore of only the log's tables can leave rows of another history at these positions.
    DELETE FROM kept_revocation WHERE position > removed;

    WITH expired AS (
        DELETE FROM entry WHERE position > removed AND position <= through
        RETURNING position, id, tenants, published, json, revokes_before(json, published) AS issued_before
    ), shown AS (
        SELECT position, id, unnest(tenants || ''::text) COLLATE "C" AS tenant FROM expired
    ), remembered AS (
        INSERT INTO last_expired (tenant, id, position)
        SELECT DISTINCT ON (tenant) tenant, id, position FROM shown ORDER BY tenant, position DESC
        ON CONFLICT (tenant) DO UPDATE SET id = excluded.id, position = excluded.position
    ), hidden AS (
        DELETE FROM tenant_entry USING shown
        WHERE tenant_entry.tenant = shown.tenant AND tenant_entry.position = shown.position
    ), noted AS (
        UPDATE source_entry SET position = expired.position FROM expired WHERE source_entry.id = expired.id
    ), kept AS (
        INSERT INTO kept_revocation (position, id, published, issued_before, json)
        SELECT position, id, published, issued_before, json FROM expired WHERE issued_before > cutoff_ms
    )
    SELECT max(CASE WHEN issued_before <= cutoff_ms THEN issued_before ELSE floor(extract(epoch FROM published) * 1000) END)
    INTO covered FROM expired WHERE issued_before IS NOT NULL;
    UPDATE token_cutoff SET issued_before = covered WHERE singleton AND issued_before < covered;

    DELETE FROM revocation_summary WHERE number < through / 4096;
    DELETE FROM revocation_block WHERE number < through / 4096;

    -- Last, so that writers wait for this row only while the removal commits.
    UPDATE log_head SET removed_through = through WHERE singleton;
    RETURN through - removed;
END $$;

-- Nothing is known of the entries that were removed before this step, except that they were published before the oldest
-- one that is left. The lock waits for a removal that is under way.
SELECT pg_advisory_xact_lock('log_head'::regclass::oid::bigint);
UPDATE token_cutoff SET issued_before = greatest(issued_before, floor(1000 * extract(epoch FROM coalesce(
    (SELECT published FROM entry WHERE position = head.removed_through + 1),
    least(head.published + interval '60 seconds', now())))))
FROM log_head AS head WHERE head.removed_through > 0;
