-- One row per contest: its winners in one text, in the order of the tie-break.

select
    contests.contest_id,
    string_agg(winners.entrant, ', ' order by winners.position, winners.entrant) as winners,
    any_value(coalesce(contests.n_ballots, contests.n_games)) as size,
    any_value(contests.run_id) as run_id
from contests
inner join winners on contests.contest_id = winners.contest_id
group by contests.contest_id
order by contests.contest_id
