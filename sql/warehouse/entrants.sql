-- One row per entrant of the contests in the list $1, with all that is shown beside its rank.

with steps as (
    select * from history where contest_id in (select unnest($1))
),

latest as (
    select contest_id, max(step) as step, max(date) as date from steps group by contest_id
),

a_week_ago as (
    -- Where there are no dates, the round before stands in.
    select steps.contest_id, steps.entrant, steps.position
    from steps
    inner join latest on steps.contest_id = latest.contest_id
    where coalesce(steps.date <= latest.date - 7, steps.step < latest.step)
    qualify steps.step = max(steps.step) over (partition by steps.contest_id)
)

select
    rankings.*,
    standings.* exclude (contest_id, entrant),
    confidence.* exclude (contest_id, entrant),
    seats.* exclude (contest_id, entrant),
    a_week_ago.position - rankings.position as move
from rankings
left join seats on rankings.contest_id = seats.contest_id and rankings.entrant = seats.entrant
left join standings on rankings.contest_id = standings.contest_id and rankings.entrant = standings.entrant
left join confidence on rankings.contest_id = confidence.contest_id and rankings.entrant = confidence.entrant
left join a_week_ago on rankings.contest_id = a_week_ago.contest_id and rankings.entrant = a_week_ago.entrant
where rankings.contest_id in (select unnest($1))
order by rankings.contest_id, rankings.position, rankings.entrant
