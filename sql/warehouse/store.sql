-- The warehouse's own records. They are no part of the published tables.

create schema store;

-- One row. `location` is the folder that the views' absolute paths lead to.
create table store.format (version integer, location varchar);

-- One row per source that has results.
create table store.sources (source varchar, origin varchar, fingerprint varchar, part varchar);

-- One row per folder in parts/. Age 0 is live; the others are kept for readers of earlier versions.
create table store.parts (part varchar, files varchar[], size bigint, age integer);

-- One row per finding that belongs to no part, such as a refusal.
create table store.notices (source varchar, file varchar, line bigint, severity varchar, message varchar);
