-- The head-to-head defeats that a stronger path overrules, the largest first.

select contest_id, entrant, opponent, margin, path_strength
from pairs
where margin > 0 and not beats
order by margin desc, contest_id, entrant, opponent
limit 20
