-- One row per team of each season: its Schulze rank beside its place in the league table.

select
    contests.contest_id,
    contests.name,
    contests.league,
    contests.season,
    standings.entrant,
    rankings.rank,
    rankings.position,
    standings.table_position,
    standings.table_position - rankings.position as places_gained,
    standings.played,
    standings.won,
    standings.drawn,
    standings.lost,
    standings.scored,
    standings.conceded,
    standings.points
from standings
inner join contests on standings.contest_id = contests.contest_id
left join rankings on standings.contest_id = rankings.contest_id and standings.entrant = rankings.entrant
order by contests.contest_id, rankings.position, standings.table_position, standings.entrant
