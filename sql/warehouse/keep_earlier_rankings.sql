-- Keep the rankings in the database `old` that the run $1 replaces, each under the run that published it.

insert into store.earlier_rankings by name
select earlier.run_id, old_places.* exclude (status)
from publications as latest
inner join publications as earlier on latest.contest_id = earlier.contest_id and earlier.number = latest.number - 1
inner join old_places on latest.contest_id = old_places.contest_id
where latest.run_id = $1
order by old_places.contest_id, old_places.position, old_places.entrant
