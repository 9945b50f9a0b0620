-- One row per id that a contest of this warehouse has had, or that one of its sources could give a lone contest.
select contest_id from publications
union
select source from contests
union
select source from problems
