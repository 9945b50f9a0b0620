-- For PostgreSQL. One row per table whose rows would change with those deleted from the table $1.
select conrelid::regclass::text
from pg_constraint
where confrelid = to_regclass($1)
    and confdeltype in ('c', 'n', 'd')
