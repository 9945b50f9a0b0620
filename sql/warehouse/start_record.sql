-- Start the record of a warehouse that has none, with what it holds.

insert into publications by name
select
    contests.run_id,
    contests.contest_id,
    runs.finished_at as published_at,
    'new' as cause,
    leaders.size as n_added,
    0 as n_removed,
    leaders.winners as leaders,
    0 as n_corrected,
    1 as number,
    contests.name,
    contests.kind,
    false as has_new_options
from contests
inner join leaders on contests.contest_id = leaders.contest_id
left join runs on contests.run_id = runs.run_id
order by contests.contest_id
