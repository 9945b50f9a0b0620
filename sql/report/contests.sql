-- One row per contest, for the index: its first winners, or who is elected if it has seats.

with first_winners as (
    select contest_id, list(entrant order by position, entrant)[:20] as winners
    from winners
    group by contest_id
),

seated as (
    select
        contest_id,
        coalesce(list(entrant order by seat) filter (where status = 'elected'), []) as elected,
        count(*) filter (where status = 'tied') as n_tied
    from seats
    group by contest_id
)

select
    contests.*,
    first_winners.winners,
    seated.elected,
    seated.n_tied,
    contests.contest_id in (select contest_id from publications where number > 1) as has_changed
from contests
inner join first_winners on contests.contest_id = first_winners.contest_id
left join seated on contests.contest_id = seated.contest_id
order by contests.source, contests.league, try_cast(contests.season as bigint), contests.contest_id
