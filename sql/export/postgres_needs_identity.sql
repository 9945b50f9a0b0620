-- For PostgreSQL. One row if the table $1 is published for change data capture, and nothing identifies its rows.
-- No row of such a table can be deleted.
select 1
from pg_class
inner join pg_namespace on pg_class.relnamespace = pg_namespace.oid
inner join pg_publication_tables on schemaname = nspname and tablename = relname
where pg_class.oid = to_regclass($1)
    and relreplident = 'd'
    and not exists (select from pg_index where indrelid = pg_class.oid and indisprimary)
limit 1
