-- One row per source that was refused or found empty, and of which the warehouse has no results from before.
select distinct source
from problems
where (severity = 'error' or code = 'nothing-to-rank')
    and source not in (select source from contests)
order by source
