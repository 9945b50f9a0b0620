-- The ballots that put each candidate first, beside its Schulze rank.

select rankings.contest_id, rankings.entrant, rankings.rank, coalesce(sum(ballots.count), 0) as first_choices
from rankings
inner join contests on rankings.contest_id = contests.contest_id and contests.kind = 'election'
left join ballots
    on rankings.contest_id = ballots.contest_id and rankings.entrant = ballots.entrant and ballots.rank = 1
group by all
order by rankings.contest_id, rankings.rank, rankings.entrant
