-- One row per game that went against the ranking: its winner has the worse Schulze rank. It needs the full
-- ranking, and so is empty under --winners-only.

with decided as (
    select
        contest_id,
        date,
        round,
        case result when 'home' then home else away end as winner,
        case result when 'home' then away else home end as loser,
        greatest(home_score, away_score) as winner_score,
        least(home_score, away_score) as loser_score
    from games
    where result != 'draw'
)

select
    decided.contest_id,
    decided.date,
    decided.round,
    decided.winner,
    decided.loser,
    decided.winner_score,
    decided.loser_score,
    winners.rank as winner_rank,
    losers.rank as loser_rank,
    winners.rank - losers.rank as rank_gap
from decided
inner join rankings as winners on decided.contest_id = winners.contest_id and decided.winner = winners.entrant
inner join rankings as losers on decided.contest_id = losers.contest_id and decided.loser = losers.entrant
where winners.rank > losers.rank
