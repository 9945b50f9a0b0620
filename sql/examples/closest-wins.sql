-- The winners with the narrowest head-to-head results.

select winners.name, winners.entrant as winner, pairs.opponent, pairs.support, pairs.opposition
from winners
inner join pairs on winners.contest_id = pairs.contest_id and winners.entrant = pairs.entrant
qualify row_number() over (partition by winners.contest_id order by pairs.margin, pairs.entrant, pairs.opponent) = 1
order by pairs.margin / nullif(pairs.support + pairs.opposition, 0), winners.contest_id
limit 20
