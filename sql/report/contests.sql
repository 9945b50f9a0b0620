-- One row per contest, with its first winners, for the index.

select contests.*, first_winners.winners
from contests
inner join (
    select contest_id, list(entrant order by position, entrant)[:20] as winners
    from winners
    group by contest_id
) as first_winners on contests.contest_id = first_winners.contest_id
order by contests.source, contests.league, try_cast(contests.season as bigint), contests.contest_id
