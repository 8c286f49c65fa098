-- Which pod reads each source, and how far the source has been read.
CREATE TABLE source (
    name        text COLLATE "C" PRIMARY KEY,
    pod         uuid NOT NULL,
    -- New each time that the lease is taken. Whoever changes the row has to name it.
    lease       uuid NOT NULL,
    held_until  timestamptz NOT NULL,
    -- Where a list that has no place yet is read from.
    origin      timestamptz NOT NULL,
    -- For each of the server's lists, the time to read on from, in milliseconds since 1970.
    place       jsonb NOT NULL DEFAULT '{}',
    read_to_end timestamptz NOT NULL DEFAULT now()
) WITH (fillfactor = 20);

-- The users whose newest SUSPEND or UNSUSPEND was a SUSPEND, since retention removes that entry.
CREATE TABLE suspended_user (
    id text COLLATE "C" PRIMARY KEY
);
