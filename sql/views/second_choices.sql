-- One row per candidate and second choice: where each candidate's first choices go next.
-- Ballots with several first choices are left out.

with sole_firsts as (
    select
        contest_id,
        ballot_id,
        any_value(entrant) filter (where rank = 1) as first_choice,
        any_value(count * weight) as votes,
        greatest(count(*) filter (where rank = 2), 1) as n_seconds
    from ballots
    where rank <= 2
    group by contest_id, ballot_id
    having count(*) filter (where rank = 1) = 1
),

transfers as (
    select
        sole_firsts.contest_id,
        sole_firsts.first_choice,
        seconds.entrant as second_choice,
        sum(sole_firsts.votes / sole_firsts.n_seconds) as votes
    from sole_firsts
    left join ballots as seconds
        on sole_firsts.contest_id = seconds.contest_id and sole_firsts.ballot_id = seconds.ballot_id and seconds.rank = 2
    group by all
)

select
    contest_id,
    first_choice,
    second_choice,
    votes,
    votes / nullif(sum(votes) over (partition by contest_id, first_choice), 0) as share
from transfers
order by contest_id, first_choice, votes desc, second_choice
