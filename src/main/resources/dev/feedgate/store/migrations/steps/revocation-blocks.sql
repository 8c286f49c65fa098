-- What each block of 4,096 positions revokes, so that a starting pod need not read the entries. It is derived from
-- them by the pods that judge JWTs, whichever release stored them, and a block that is missing is derived again.
CREATE TABLE revocation_block (
    number      bigint PRIMARY KEY,
    -- The latest time in it, in epoch milliseconds.
    latest      bigint NOT NULL,
    revocations bytea NOT NULL
);
ALTER TABLE revocation_block ALTER revocations SET STORAGE EXTERNAL, ALTER revocations SET STATISTICS 0;
