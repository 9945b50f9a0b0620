-- Each season's table leader, and where Schulze ranks it.

select name, entrant as table_leader, points, rank as schulze_rank
from league_table
where table_position = 1
order by contest_id, entrant
