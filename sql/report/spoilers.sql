-- One row per method and spoiler of the contests in the list $1, with the winners without it. Schulze comes first.

select contest_id, method, removed, list(winner order by winner) as winners
from spoilers
where contest_id in (select unnest($1))
group by contest_id, method, removed
order by contest_id, method != 'schulze', method, removed
