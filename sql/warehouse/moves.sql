-- One row per entrant of the contests in the list $1, with the places that it has gained in a week.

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
    rankings.contest_id,
    rankings.entrant,
    a_week_ago.position - rankings.position as move
from rankings
inner join a_week_ago on rankings.contest_id = a_week_ago.contest_id and rankings.entrant = a_week_ago.entrant
