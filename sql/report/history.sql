-- One row per team of the seasons in the list $1: its position at up to 60 evenly spaced steps.

with steps as (
    select *, max(step) over (partition by contest_id) as last_step
    from history
    where contest_id in (select unnest($1))
)

select
    contest_id,
    entrant,
    list(step order by step) as steps,
    list(position order by step) as positions,
    any_value(last_step) as last_step,
    arg_min(as_of, step) as first_as_of,
    arg_max(as_of, step) as last_as_of
from steps
where step = 1 or (last_step - step) % (last_step // 60 + 1) = 0
group by contest_id, entrant
