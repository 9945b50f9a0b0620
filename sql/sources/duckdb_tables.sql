-- One row per table or view of the DuckDB file in use.
select table_schema, table_name, if(table_type = 'VIEW', 'view', 'table') as kind
from information_schema.tables
where table_catalog = current_database()
order by all
