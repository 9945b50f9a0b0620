-- One row per election in which instant runoff or plurality passes over a Condorcet winner, and winner of that
-- method. It needs --compare.

with condorcet_winners as (
    select contests.contest_id, contests.name, rankings.entrant
    from contests
    inner join rankings on contests.contest_id = rankings.contest_id and rankings.is_winner
    where contests.has_condorcet_winner
)

select
    condorcet_winners.contest_id,
    condorcet_winners.name,
    method_winners.method,
    condorcet_winners.entrant as condorcet_winner,
    method_winners.entrant as winner
from condorcet_winners
inner join method_winners on condorcet_winners.contest_id = method_winners.contest_id
where method_winners.method in ('irv', 'plurality')
qualify not bool_or(method_winners.entrant = condorcet_winners.entrant)
    over (partition by method_winners.contest_id, method_winners.method)
order by all
