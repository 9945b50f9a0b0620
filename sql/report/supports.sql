-- The support of each election in the list $1 that has `pairs`: its matrix row by row, without the diagonal.
-- $2 and $3 are the least and the greatest id, by which files are skipped.
-- Only sums of whole weights below 2^53 are exact as floats, so other elections are left out.

with fractional as (
    select distinct contest_id
    from ballots
    where contest_id between $2 and $3 and weight != floor(weight)
)

select contest_id, list(support order by entrant, opponent) as support
from pairs
where
    contest_id between $2 and $3
    and contest_id in (select unnest($1))
    and contest_id not in (from fractional)
group by contest_id
having max(support) < pow(2, 53)
