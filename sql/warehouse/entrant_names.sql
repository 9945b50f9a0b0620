-- One row per contest in the list $1: the names in its ranking.

select contest_id, list(entrant) as names
from rankings
where contest_id in (select unnest($1))
group by contest_id
