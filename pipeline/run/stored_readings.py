"""Keep what reading a source gave, so that it can be counted by other rules from its stored ballots and games."""

import json
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from ..core.problems import Problem
from ..core.quiet_duckdb import quiet
from ..ingest.read_source import Content
from ..sources.files import Source
from ..sources.shapes import FileShape


def record_of(content: Content, source: Source) -> str | None:
    """Serialise the parts of a reading that no table stores. Return None if the source must be read again."""
    if content.depends_on_rules or source.options.get("winners_only"):  # then `rankings` lacks entrants
        return None
    kinds: dict[str, int] = {}  # a source's many seasons imply the same
    implied = {contest.id: kinds.setdefault(json.dumps(contest.implied), len(kinds)) for contest in content.contests}
    problems = [vars(problem.in_public()) for problem in content.problems]
    rest = content._replace(contests=[], problems=[])._asdict() | {"problems": problems}
    parties = {contest.id: contest.parties for contest in content.contests if contest.parties}  # before any `groups`
    return json.dumps({"kinds": list(kinds), "implied": implied, "parties": parties, "rest": rest})


def stored_contents(sources: Sequence[Source]) -> dict[str, Content]:
    """Load the sources that have a stored reading, those of one part together."""
    by_part: dict[str, list[Source]] = defaultdict(list)
    for source in sources:
        if source.stored:
            by_part[str(source.stored.files)].append(source)
    return {name: content for together in by_part.values() for name, content in _load(together).items()}


def _load(sources: list[Source]) -> dict[str, Content]:
    import duckdb  # ranking in memory does without these

    from ..warehouse.catalog import SETTINGS, fetch
    from ..warehouse.definitions import view_of_files
    from ..warehouse.load_contests import load_contests
    from ..warehouse.stores import open_store

    stored = {source.name: source.stored for source in sources if source.stored}
    store = open_store(stored[sources[0].name].warehouse)
    with quiet(duckdb.connect(config=SETTINGS)) as connection:
        for table, names in stored[sources[0].name].files.items():
            connection.execute(view_of_files(table, store.fetch(names)))
        query = "select * replace (null as carried_from) from contests where source in (select unnest(?))"
        rows = fetch(connection, query, list(stored))  # the new rules say what is carried over
        contests = {contest.id: contest for contest in load_contests(connection, rows)}
    contents = {}
    for name, reading in stored.items():
        record = json.loads(reading.record)
        kinds, content = list(map(json.loads, record["kinds"])), Content(**record["rest"])
        contents[name] = content._replace(
            contests=[
                replace(contests[each], implied=kinds[kind], parties=record["parties"].get(each, {}))
                for each, kind in record["implied"].items()
            ],
            problems=[Problem(**problem) for problem in record["rest"]["problems"]],
            files={label: FileShape(*file) for label, file in content.files.items()},
        )
    return contents
