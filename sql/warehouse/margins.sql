-- One row per kind of edit of the contests in the list $1: how many ballots would change the winner, or the seats.

with margins as (
    select *, false as is_for_seats from victory_margins
    union all by name
    select *, true as is_for_seats from seat_margins
)

from margins
where contest_id in (select unnest($1))
order by contest_id, list_position(['change', 'add', 'remove'], edit)
