-- One row per season: how often the ranking and the league table of the step before named a game's winner. It
-- needs --history.

with steps as (
    select distinct contest_id, as_of, step from history
),

decided as (
    select
        games.contest_id,
        steps.step,
        case games.result when 'home' then games.home else games.away end as winner,
        case games.result when 'home' then games.away else games.home end as loser
    from games
    inner join steps
        on games.contest_id = steps.contest_id and coalesce(games.date::varchar, games.round) = steps.as_of
    where games.result != 'draw'
),

judged as (
    -- 1 if the winner stood ahead, 0 if behind, and a half if they were level.
    select
        decided.contest_id,
        (sign(losers.rank - winners.rank) + 1) / 2 as by_ranking,
        (sign(losers.table_position - winners.table_position) + 1) / 2 as by_table
    from decided
    inner join history as winners
        on decided.contest_id = winners.contest_id and decided.step - 1 = winners.step and decided.winner = winners.entrant
    inner join history as losers
        on decided.contest_id = losers.contest_id and decided.step - 1 = losers.step and decided.loser = losers.entrant
)

select
    contests.contest_id,
    contests.name,
    contests.league,
    contests.season,
    contests.score,
    count(*) as n_games,
    avg(judged.by_ranking) as ranking_accuracy,
    avg(judged.by_table) as table_accuracy
from judged
inner join contests on judged.contest_id = contests.contest_id
group by all
order by contests.contest_id
