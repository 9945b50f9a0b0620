-- One row per column or macro in the main schema of the DuckDB file in use.
select table_name, column_name
from duckdb_columns()
where database_name = current_database() and schema_name = 'main'
union all
select schema_name, function_name
from duckdb_functions()
where database_name = current_database() and not internal
