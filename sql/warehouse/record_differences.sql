-- One row per contest whose games or ballots differ between the views `old_…` and `new_…`.

with both_games as (
    select *, -1 as sign from old_games
    union all
    select *, 1 as sign from new_games
),

game_changes as (
    -- What an earlier release did not store is null there.
    select contest_id, [least(home, away), greatest(home, away), date::text] as meeting, sum(sign) as change
    from both_games
    group by
        contest_id, date, round, home, away, home_score, away_score, result, shootout_winner, home_bonus, away_bonus,
        coalesce(decided_by, 'regular'), coalesce(weight, 1)
),

both_ballots as (
    -- The outer hash keeps the marks from cancelling each other.
    select contest_id, weight, any_value(count) * sign as change, bit_xor(hash(hash(entrant, rank))) as marks
    from (select *, -1 as sign from old_ballots union all select *, 1 as sign from new_ballots)
    group by contest_id, ballot_id, weight, sign
),

changes as (
    from game_changes
    union all
    select contest_id, null as meeting, sum(change) as change from both_ballots group by contest_id, weight, marks
),

by_meeting as (
    select contest_id, meeting, sum(greatest(change, 0)) as n_added, sum(greatest(-change, 0)) as n_removed
    from changes
    where change != 0
    group by contest_id, meeting
)

select
    contest_id,
    sum(n_added) as n_added,
    sum(n_removed) as n_removed,
    sum(if(meeting is null, 0, least(n_added, n_removed))) as n_corrected
from by_meeting
group by contest_id
