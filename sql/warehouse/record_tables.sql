-- What `past_rankings` and exports need, beside the published tables.

-- One row per entrant of each publication but a contest's latest, whose ranking is still in `rankings`.
create table if not exists store.earlier_rankings (
    run_id varchar, contest_id varchar, entrant varchar, rank integer, position integer, table_position integer,
    seat integer
);

-- One row per folder or prefix that the last run searched for sources, with its slash.
create table if not exists store.searched (folder varchar);
