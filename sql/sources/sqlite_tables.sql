-- One row per table or view of a SQLite file, without SQLite's own.
select 'main' as schema_name, name, type
from sqlite_master
where type in ('table', 'view')
    and name not like 'sqlite!_%' escape '!'
    and sql not like 'create virtual%'
order by name
