-- One row per season in the list $1 that has a history: how well the ranking and the table named winners.

from prediction_accuracy
where contest_id in (select unnest($1)) and table_accuracy is not null
