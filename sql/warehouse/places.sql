-- One row per entrant in the database {database}: all about its place that a publication compares.

select contest_id, entrant, rankings.rank, rankings.position, standings.table_position, seats.seat, seats.status
from {database}.main.rankings
left join {database}.main.standings using (contest_id, entrant)
left join {database}.main.seats using (contest_id, entrant)
