-- One row per contest: in one text, who is elected, or else its winners in the order of the tie-break.

with seated as (
    select
        contest_id,
        string_agg(entrant, ', ' order by seat) filter (where status = 'elected') as elected,
        'tied: ' || string_agg(entrant, ', ' order by entrant) filter (where status = 'tied') as tied
    from seats
    group by contest_id
),

headlines as (
    select contest_id, coalesce(nullif(concat_ws('; ', elected, tied), ''), '(nobody)') as headline
    from seated
)

select
    contests.contest_id,
    coalesce(
        any_value(headlines.headline),
        string_agg(winners.entrant, ', ' order by winners.position, winners.entrant)
    ) as winners,
    any_value(coalesce(contests.n_ballots, contests.n_games)) as size,
    any_value(contests.run_id) as run_id
from contests
inner join rankings as winners on contests.contest_id = winners.contest_id and winners.is_winner
left join headlines on contests.contest_id = headlines.contest_id
group by contests.contest_id
order by contests.contest_id
