-- One row per election and number of candidates ranked: how deep its voters rank.

with depths as (
    select contest_id, any_value(count) as n_ballots, count(rank)::integer as n_ranked
    from ballots
    group by contest_id, ballot_id
)

select
    contest_id,
    n_ranked,
    sum(n_ballots)::bigint as n_ballots,
    sum(n_ballots) / sum(sum(n_ballots)) over (partition by contest_id) as share
from depths
group by contest_id, n_ranked
order by contest_id, n_ranked
