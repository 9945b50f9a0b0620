-- The warehouse's own records. They are no part of the published tables.

create schema if not exists store;

-- One row. `location` is the folder that the views' absolute paths lead to, and `stamp` tells
-- whether the next run can copy this file instead of building it anew.
create or replace table store.format (version integer, location varchar, stamp varchar);

-- One row per source that has results. `origins` are the files or URLs that hold it. `baseline` is what
-- its losses are measured against, `recipe` how to count it again, and `lost` the tables that lack its rows.
-- `reading` is what reading it gave, besides its ballots and games. No copy is kept of a source that `names_voters`.
create or replace table store.sources (
    source varchar, origins varchar[], fingerprint varchar, part varchar, baseline varchar, recipe varchar, lost varchar[],
    reading varchar, names_voters boolean
);

-- One row per folder in parts/. Age 0 is live; the others are kept for readers of earlier versions.
create or replace table store.parts (part varchar, files varchar[], size bigint, age integer, digests varchar[]);

-- One row per finding that belongs to no part, such as a refusal.
create or replace table store.notices as from problems limit 0;
