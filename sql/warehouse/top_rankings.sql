-- The `rankings` of the contests in the list $1. Of an election without seats, only those up to rank $2, and the dropped.

select rankings.*
from rankings
inner join contests on rankings.contest_id = contests.contest_id
where
    contests.contest_id in (select unnest($1))
    and (rankings.rank <= $2 or rankings.dropped is not null or contests.kind = 'season' or contests.seats is not null)
