-- Up to ten rows per season in the list $1: its greatest upsets, each with the number of all of them.

with distinct_upsets as (
    -- A log with counts can repeat a game millions of times, and a window would hold every one.
    select *, count(*) as times
    from upsets
    where contest_id in (select unnest($1))
    group by all
),

totals as (
    select *, sum(times) over (partition by contest_id) as n_upsets
    from distinct_upsets
)

select totals.* exclude (times)
from totals
inner join range(10) as copies (copy) on copies.copy < totals.times
qualify row_number() over (
    partition by contest_id
    order by rank_gap desc, winner_score - loser_score desc, date, round, winner, loser
) <= 10
order by contest_id, rank_gap desc, winner_score - loser_score desc, date, round, winner, loser
