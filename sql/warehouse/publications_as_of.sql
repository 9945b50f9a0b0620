-- One row per contest that was published at the time $1: the publication that stood then.

from publications
where published_at <= $1
qualify number = max(number) over (partition by contest_id) and cause != 'removed'
order by contest_id
