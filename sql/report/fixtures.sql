-- One row per fixture of the seasons in the list $1, the earliest first.

from fixtures
where contest_id in (select unnest($1))
order by contest_id, date, try_cast(regexp_extract(round, '\d+') as bigint), round, home, away
