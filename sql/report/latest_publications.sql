-- One row for each of the $2 latest publications since the warehouse's first: of the contests $1, or else of all.

select run_id, contest_id
from publications
where published_at > (select min(published_at) from publications) and coalesce(list_contains($1::text[], contest_id), true)
order by published_at desc, contest_id desc
limit $2
