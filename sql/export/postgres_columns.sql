-- For PostgreSQL. One row per column of the table $1, in order; none if there is no such table.
select attname::text
from pg_attribute
where attrelid = to_regclass($1)
    and attnum > 0
    and not attisdropped
order by attnum
