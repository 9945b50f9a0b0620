-- One row per publication of the contests $1, oldest first, with who led before and after it.

with leading_entrants as (
    select
        run_id,
        contest_id,
        list(entrant) as entrants,
        list(entrant order by entrant) filter (where rank = 1) as winners,
        list(entrant order by entrant) filter (where seat is not null) as elected
    from past_rankings
    where contest_id in (select unnest($1))
    group by run_id, contest_id
)

select
    publications.* exclude (leaders),
    coalesce(winners, []) as winners,
    coalesce(elected, []) as elected,
    coalesce(lag(leading_entrants.winners) over in_order, []) as previous_winners,
    coalesce(lag(leading_entrants.elected) over in_order, []) as previous_elected,
    list_has_all(entrants, previous_winners) as has_previous_winners
from publications
left join leading_entrants using (run_id, contest_id)
where contest_id in (select unnest($1))
window in_order as (partition by contest_id order by number)
order by published_at, contest_id
