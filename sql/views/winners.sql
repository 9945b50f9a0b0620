-- One row per winner: an entrant whom nobody beats. A tied contest has several.

select
    contests.contest_id,
    contests.name,
    contests.kind,
    contests.league,
    contests.season,
    rankings.entrant,
    rankings.position,
    contests.n_winners
from rankings
inner join contests on rankings.contest_id = contests.contest_id
where rankings.is_winner
order by contests.contest_id, rankings.position, rankings.entrant
