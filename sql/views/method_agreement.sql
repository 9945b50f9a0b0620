-- One row per kind of contest and method: how often it agrees with Schulze. It needs --compare.

with outcomes as (
    select contest_id, method, list(entrant order by entrant) as winners
    from method_winners
    group by contest_id, method
),

compared as (
    select
        contests.kind,
        other.method,
        other.winners = schulze.winners as is_same,
        list_has_any(other.winners, schulze.winners) as is_shared
    from outcomes as other
    inner join outcomes as schulze on other.contest_id = schulze.contest_id and schulze.method = 'schulze'
    inner join contests on other.contest_id = contests.contest_id
    where other.method != 'schulze'
)

select
    kind,
    method,
    count(*) as n_contests,
    count(*) filter (where is_same) as n_same,
    count(*) filter (where is_shared and not is_same) as n_overlapping,
    count(*) filter (where not is_shared) as n_different,
    avg(is_same::integer) as share_same
from compared
group by kind, method
order by kind, share_same desc, method
