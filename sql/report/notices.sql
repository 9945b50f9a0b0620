-- The findings that stand above the index: refusals, and the warnings of what a source has lost.

from problems
where severity = 'error' or (severity = 'warning' and code in ('vanished', 'shrunk', 'columns-changed'))
order by source
