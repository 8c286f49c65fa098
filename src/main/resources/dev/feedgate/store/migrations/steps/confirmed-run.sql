-- A commit that waits for a synchronous standby is invisible, until the server restarts: then it shows, whether or
-- not the standby has it. So nothing is read from a run of the server until one commit of that run has been
-- replicated, which proves that all earlier ones have.
--
-- A restart changes the start time. Recovery from a crashed backend does not, but it empties unlogged tables.
CREATE UNLOGGED TABLE confirmed_run (started timestamptz PRIMARY KEY);

CREATE FUNCTION confirm_run() RETURNS void LANGUAGE plpgsql SET lock_timeout = '1s' AS $$
BEGIN
    IF current_setting('synchronous_commit') = 'off' THEN
        PERFORM set_config('synchronous_commit', 'on', true);
    END IF;
    -- Only a commit with a logged write waits for the standby. The lock keeps such waiters from piling up.
    UPDATE log_head SET singleton = true WHERE singleton;
    DELETE FROM confirmed_run;
    INSERT INTO confirmed_run VALUES (pg_postmaster_start_time());
END $$;
