-- One row per kind of edit of the contests in the list $1: how many ballots would change the winner.

from victory_margins
where contest_id in (select unnest($1))
order by contest_id, list_position(['change', 'add', 'remove'], edit)
