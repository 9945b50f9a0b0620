-- Up to ten rows per season in the list $1: its greatest upsets, each with the number of all of them.

select *, count(*) over (partition by contest_id) as n_upsets
from upsets
where contest_id in (select unnest($1))
qualify row_number() over (
    partition by contest_id
    order by rank_gap desc, winner_score - loser_score desc, date, round, winner, loser
) <= 10
order by contest_id, rank_gap desc, winner_score - loser_score desc, date, round, winner, loser
