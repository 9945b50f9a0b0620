-- Each team's record, in many seasons at once.
-- One row per team, in the order of their numbers.
--
-- games: home, away, home_score, away_score (NaN without scores), result (1, 0 or -1 for the home team),
-- count (of such games).

with sides as (
    select home as entrant, result, home_score as scored, away_score as conceded, count from games
    union all
    select away as entrant, -result as result, away_score as scored, home_score as conceded, count from games
)

select
    entrant,
    cast(sum(case when result > 0 then count else 0 end) as bigint) as won,
    cast(sum(case when result = 0 then count else 0 end) as bigint) as drawn,
    cast(sum(case when result < 0 then count else 0 end) as bigint) as lost,
    sum(count * scored) as scored,
    sum(count * conceded) as conceded
from sides
group by entrant
order by entrant
