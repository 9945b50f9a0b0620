-- Each team's record, in many seasons at once.
-- One row per team, in the order of their numbers.
--
-- games: home, away, home_score, away_score (NaN without scores), result (1, 0 or -1 for the home team).

with sides as (
    select home as entrant, result, home_score as scored, away_score as conceded from games
    union all
    select away as entrant, -result as result, away_score as scored, home_score as conceded from games
)

select
    entrant,
    count(*) filter (where result > 0) as won,
    count(*) filter (where result = 0) as drawn,
    count(*) filter (where result < 0) as lost,
    sum(scored) as scored,
    sum(conceded) as conceded
from sides
group by entrant
order by entrant
