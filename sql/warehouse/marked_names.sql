-- One row per contest in the list $1: the names on its ballots or in its games.

with marked as (
    select contest_id, entrant from ballots
    union all
    select contest_id, home as entrant from games
    union all
    select contest_id, away as entrant from games
)

select contest_id, list(distinct entrant) as names
from marked
where contest_id in (select unnest($1))
group by contest_id
