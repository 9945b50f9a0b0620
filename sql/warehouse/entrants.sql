-- One row per entrant of the contests in the list $1, with all that is shown beside its rank.

select
    rankings.*,
    standings.* exclude (contest_id, entrant)
from rankings
left join standings on rankings.contest_id = standings.contest_id and rankings.entrant = standings.entrant
where rankings.contest_id in (select unnest($1))
order by rankings.contest_id, rankings.position, rankings.entrant
