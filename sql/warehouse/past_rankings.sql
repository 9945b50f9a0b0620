-- One row per entrant of each publication. Only rankings that were replaced are stored for it.

with latest as (
    select contest_id, arg_max(run_id, number) as run_id from publications group by contest_id
)

from store.earlier_rankings
union all
select
    latest.run_id,
    rankings.contest_id,
    rankings.entrant,
    rankings.rank,
    rankings.position,
    standings.table_position,
    seats.seat
from rankings
inner join latest on rankings.contest_id = latest.contest_id
left join standings on rankings.contest_id = standings.contest_id and rankings.entrant = standings.entrant
left join seats on rankings.contest_id = seats.contest_id and rankings.entrant = seats.entrant
