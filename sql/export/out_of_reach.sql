-- One row per source that was refused, and of which the warehouse has no results from before.
select distinct source
from problems
where severity = 'error'
    and source not in (select source from store.sources)
order by source
