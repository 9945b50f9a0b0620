-- One row per text that starts only the ids of this warehouse's contests: a source's name, or a folder that it searched.
select source || '#' from contests
union
select source || '#' from problems
union
select folder from store.searched
