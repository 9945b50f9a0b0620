-- One row per source that has gained no game and no ballot since the time $1.

with arrivals as (
    -- A source's first publication counts too, whatever it added.
    select
        contests.source,
        coalesce(
            max(publications.published_at) filter (where cause in ('new', 'data') and n_added > 0),
            min(publications.published_at)
        ) as last_data
    from contests
    inner join publications on contests.contest_id = publications.contest_id
    group by contests.source
)

from arrivals
where last_data < $1
order by source
