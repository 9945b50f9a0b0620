-- What each two teams earned against each other, in many seasons at once.
-- One row per pair that met, the lower-numbered team first.
--
-- games: home, away, home_credit, away_credit, mass (count × weight). Teams are numbered across the batch,
-- and a credit is one game's score after the cap, or 1 for a win. All are in whole units.

select
    least(home, away) as entrant,
    greatest(home, away) as opponent,
    cast(sum(mass * case when home < away then home_credit else away_credit end) as bigint) as support,
    cast(sum(mass * case when home < away then away_credit else home_credit end) as bigint) as opposition,
    cast(sum(mass) as bigint) as meetings
from games
group by all
