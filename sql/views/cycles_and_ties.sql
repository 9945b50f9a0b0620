-- One row per kind of contest and number of entrants: how often cycles and ties occur.

select
    kind,
    n_entrants,
    count(*) as n_contests,
    avg(has_cycle::integer) as share_with_cycle,
    avg(has_condorcet_winner::integer) as share_with_condorcet_winner,
    avg((n_winners > 1)::integer) as share_tied
from contests
group by kind, n_entrants
order by kind, n_entrants
