-- Add a row to `publications` for each contest that differs from the database `old`. $1 is the run, and $2 its time.
-- `recounts` has the sources that were counted or pruned, and `differences` comes from record_differences.sql.

insert into publications by name
with concerned as (
    select
        contest_id,
        recounts.*,
        coalesce(now.name, was.name) as name,
        coalesce(now.kind, was.kind) as kind,
        coalesce(now.n_ballots, now.n_games) as size,
        coalesce(was.n_ballots, was.n_games) as old_size,
        now.contest_id is not null and was.contest_id is not null as is_kept
    from contests as now
    full join old.contests as was using (contest_id)
    inner join recounts on coalesce(now.source, was.source) = recounts.source
),

reranked as (
    select distinct contest_id
    from (from old_places union all from new_places)
    where contest_id in (select contest_id from concerned where is_kept)
    group by contest_id, entrant, rank, position, table_position, seat, status
    having count(*) = 1
),

counted as (
    select
        concerned.*,
        coalesce(size, 0) - coalesce(old_size, 0) as growth,
        is_compared and is_kept as is_exact,
        if(is_exact, coalesce(differences.n_added, 0), greatest(growth, 0)) as added,
        if(is_exact, coalesce(differences.n_removed, 0), greatest(-growth, 0)) as removed,
        if(is_exact, coalesce(differences.n_corrected, 0), 0) as corrected
    from concerned
    left join differences using (contest_id)
),

numbers as (
    select contest_id, max(number) as number from publications group by contest_id
)

select
    $1 as run_id,
    contest_id,
    $2 as published_at,
    case
        when old_size is null then 'new'
        when counted.size is null then 'removed'
        when added + removed > 0 then cause_of_rows
        else cause_of_ranks
    end as cause,
    added as n_added,
    removed as n_removed,
    leaders.winners as leaders,
    corrected as n_corrected,
    coalesce(numbers.number, 0) + 1 as number,
    name,
    kind,
    is_kept and cause_of_ranks = 'rules' as has_new_options
from counted
left join leaders using (contest_id)
left join numbers using (contest_id)
where not is_kept or added + removed > 0 or contest_id in (from reranked)
order by contest_id
