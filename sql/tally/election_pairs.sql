-- The support for each candidate against each other, in many elections at once.
-- One row per ordered pair whose first candidate someone ranked.
--
-- marks: ballot, entrant, rank (0 for "no opinion"), mass. Identical ballots are already merged.
-- entrants: entrant, contest, unranked_last. Ballots and entrants are numbered across the batch.

with together as (
    -- Only marks are joined. The unranked follow from the totals below.
    select
        mine.entrant,
        other.entrant as opponent,
        sum(case when mine.rank < other.rank then mine.mass else 0 end) as ahead,
        sum(mine.mass) as both_marked
    from marks as mine
    inner join marks as other on mine.ballot = other.ballot
    where mine.rank > 0
    group by mine.entrant, other.entrant
),

totals as (
    select together.entrant, entrants.contest, entrants.unranked_last, together.both_marked as ranked
    from together
    inner join entrants on together.entrant = entrants.entrant
    where together.entrant = together.opponent
)

select
    totals.entrant,
    opponents.entrant as opponent,
    cast(
        coalesce(together.ahead, 0)
        + case when totals.unranked_last then totals.ranked - coalesce(together.both_marked, 0) else 0 end
        as bigint
    ) as support
from totals
inner join entrants as opponents on totals.contest = opponents.contest
left join together on totals.entrant = together.entrant and opponents.entrant = together.opponent
