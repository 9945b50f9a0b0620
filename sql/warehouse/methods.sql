-- One row per method of the contests in the list $1, with its winners. Schulze comes first.

select contest_id, method, list(entrant order by entrant) as winners
from method_winners
where contest_id in (select unnest($1))
group by contest_id, method
order by contest_id, method != 'schulze', method
