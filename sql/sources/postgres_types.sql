-- For PostgreSQL. One row per type in an array of types: its name and category, or for a domain those of its base.

with recursive types (place, id) as (
    select place, id from unnest(($1)) with ordinality as wanted (id, place)
    union all
    select types.place, pg_type.typbasetype
    from types
    inner join pg_type on types.id = pg_type.oid and pg_type.typtype = 'd'
)

select pg_type.typname::text, pg_type.typcategory::text
from types
inner join pg_type on types.id = pg_type.oid and pg_type.typtype != 'd'
order by types.place
