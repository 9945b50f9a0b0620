"""Find the columns that hold an example's candidates and marks, whatever they are called."""

import itertools
import math
import re
from collections.abc import Iterator

import numpy as np

from ...core.text import has_phrase, quoted_list
from ..tables import signals
from ..tables.ballots.candidate_columns import candidate_in
from ..tables.ballots.entrant_rows import ballot_columns
from ..tables.profiles import Column, Kind
from ..tables.table import Table
from ..vocabulary.words import cell_key
from .proposals import Proposal, with_roles
from .statements import Example, Naming, StatedBallot

_MOST_ROWS = 30  # that may be blank before the first ballot


def _both_ways(proposal: Proposal, layout: str) -> Iterator[Proposal]:
    """Propose numbers as ranks, and as ratings."""
    return (proposal.adding({"layout": layout, "ratings": ratings}) for ratings in (False, True))


def _is_filler(table: Table, cell: str, columns: list[int]) -> bool:
    """Recognise a cell that appears twice on some ballot, which a candidate does not."""
    rows = zip(*(table[column].cells for column in columns), strict=True)
    return table.words.is_cell(cell, "filler", "missing") or any(row.count(cell) > 1 for row in rows)


def _no_marks(cells: set[str]) -> dict[str, object]:
    return {"markers": dict.fromkeys(sorted(cells), "unranked")} if cells else {}


def _nearest_path(choices: list[list[int]]) -> list[int]:
    """Choose a column for each rank, as close together as possible."""
    paths = []
    for start in choices[0]:
        path = [start]
        for columns in choices[1:]:
            path.append(min(columns, key=lambda column: (abs(column - path[-1]), column < path[-1])))
        paths.append(path)
    return min(paths, key=lambda path: max(path) - min(path))


def _later_ranks(table: Table, columns: list[int]) -> list[int]:
    """List the columns for the ranks after the example's: at the same spacing, or else the fullest first."""
    names = set().union(*(table[column].names for column in columns))
    stem = re.sub(r"\d+", "", table[columns[-1]].key)

    def is_rank(column: Column) -> bool:
        if re.sub(r"\d+", "", column.key) == stem and (stem or not column.names):
            return True
        return len(column.names & names) >= signals.SHARED_POOL * len(column.names) > 0

    steps = set(np.diff(columns).tolist()) or {1}
    if len(steps) > 1:
        others = (column for column in table.free(columns) if table[column].names and is_rank(table[column]))
        return sorted(others, key=lambda column: -table[column].counts.total())
    step, later = steps.pop(), []
    for column in range(columns[-1] + step, len(table.names) if step > 0 else -1, step):
        if not is_rank(table[column]):
            break
        later.append(column)
        names |= table[column].names
    return later


def _as_rank_columns(table: Table, row: int, ballot: StatedBallot, key: Naming) -> Iterator[Proposal]:
    cells = [column.cells[row] for column in table.columns]
    in_cells = [{key(cell)} for cell in cells]
    in_ties = [{key(part) for part in re.split(r"\s*[=|;,/]\s*", cell)} for cell in cells]
    choices = [[c for c in table.free() if tier in (in_cells[c], in_ties[c])] for tier in ballot.tiers]
    if not all(choices) or len(set(columns := _nearest_path(choices))) < len(columns):
        return
    later = _later_ranks(table, columns)
    written = {cells[column] for column in later if table.parser.meaning(cells[column]) == "literal"}
    others = {cell for cell in written if key(cell) not in ballot.names}
    fillers = {cell for cell in others if _is_filler(table, cell, [*columns, *later])}

    def is_on_ballot(column: int) -> bool:
        is_name = cells[column] in written - fillers
        return not is_name or (ballot.goes_on and key(cells[column]) not in ballot.names)

    columns += itertools.takewhile(is_on_ballot, later)
    yield with_roles(table, ranks=columns).adding(_no_marks(fillers))


def _as_ranking_text(table: Table, row: int, ballot: StatedBallot) -> Iterator[Proposal]:
    for column in table.columns:
        cell = cell_key(column.cells[row])
        if len(ballot.names) > 1 and all(has_phrase(cell, name) for name in ballot.names):
            yield with_roles(table, column.suggests("ranking"), ranking=[column.index])


def _questions(table: Table, ballot: StatedBallot, key: Naming) -> Iterator[dict[int, str]]:
    """Yield each set of columns whose headers embed the example's names in the same text, with their candidates."""
    plain = {column.index: column.name for column in table.columns if column.name}
    if set(ballot.names) <= set(map(key, plain.values())):
        yield plain
        return
    seen = set()
    for name in plain.values():
        if not (found := re.search(rf"(?<![^\W_]){re.escape(ballot.names[0])}(?![^\W_])", name, re.IGNORECASE)):
            continue
        before, after = map(re.escape, (name[: found.start()], name[found.end() :]))
        for pattern in (f"{before}(.+){after}", re.sub(r"\d+", r"\\d+", f"{before}(.+){after}")):
            named = {c: own[1] for c, each in plain.items() if (own := re.fullmatch(pattern, each, re.DOTALL))}
            if set(ballot.names) <= set(map(key, named.values())) and pattern not in seen:
                seen.add(pattern)
                yield named
                break


def _is_blank(table: Table, cell: str) -> bool:
    mark = table.parser.find(cell)
    return mark is not None and not math.isfinite(mark.value)


def _is_like_marks(table: Table, column: Column, marked: list[Column], n_columns: int) -> bool:
    """Recognise a column whose cells are those of some candidates' columns, or could be further ranks."""
    if column.is_named_for_voter or column.is_named_as_summary or column.suggests("count", "weight"):
        return False
    if column.counts_up and len(column.cells) > n_columns:
        return False
    cells = set().union(*(each.counts for each in marked))
    numbers = np.concatenate([each.marks for each in marked])
    lowest, highest = np.nanmin(numbers, initial=0), np.nanmax(numbers, initial=n_columns)

    def is_like(cell: str) -> bool:
        mark = table.parser.find(cell)
        return cell in cells or _is_blank(table, cell) or (mark is not None and lowest <= mark.value <= highest)

    return column.share(is_like) >= signals.NEARLY_ALL


def _as_candidate_columns(table: Table, row: int, ballot: StatedBallot, key: Naming) -> Iterator[Proposal]:
    places = {name: place for place, tier in enumerate(ballot.tiers, 1) for name in tier}
    for named in _questions(table, ballot, key):
        marked = {column: places[key(name)] for column, name in named.items() if key(name) in places}
        cells = {column: table[column].cells[row] for column in named}
        if not all(cells[column] for column in marked):
            continue
        shown = [table[column] for column in marked]
        others = [c for c in named if c not in marked and _is_like_marks(table, table[c], shown, len(named))]
        markers = {cells[c]: str(place) for c, place in marked.items() if not table.parser.find(cells[c])}
        written = {cells[c] for c in others if not _is_blank(table, cells[c])} - {cells[c] for c in marked}
        if not ballot.goes_on:
            fillers = {cell for cell in written if _is_no_mark(table, cell, [*marked, *others])}
            markers |= dict.fromkeys(sorted(fillers), "unranked")
            others = [c for c in others if cells[c] in fillers or _is_blank(table, cells[c])]
        columns = sorted([*marked, *others])
        aliases = {candidate_in(table, c): named[c] for c in columns if key(candidate_in(table, c)) != key(named[c])}
        unknown = _unknown_fillers(table, columns) if not markers else []
        markers |= dict.fromkeys(unknown, "unranked")
        more = {name: value for name, value in {"markers": markers, "aliases": aliases}.items() if value}
        proposal = with_roles(table, candidates=columns).adding(more)
        caveat = f"{quoted_list(unknown)} was read as no mark" if unknown else ""
        yield from _both_ways(proposal._replace(caveat=caveat), "candidate-columns")


def _unknown_fillers(table: Table, columns: list[int]) -> list[str]:
    """List the word that stands among marks, and twice on some ballot, if there is just one."""
    words = {cell for column in columns for cell in table[column].counts if not table.parser.find(cell)}
    return list(words) if len(words) == 1 and _is_filler(table, min(words), columns) else []


def _is_no_mark(table: Table, cell: str, columns: list[int]) -> bool:
    """Recognise a cell that is no number, or one at an end of the scale that appears twice on some ballot."""
    mark = table.parser.find(cell)
    numbers = np.concatenate([table[column].marks for column in columns])
    is_at_end = mark is not None and mark.value in (np.nanmin(numbers), np.nanmax(numbers))
    return mark is None or (is_at_end and (mark.value <= 0 or _is_filler(table, cell, columns)))


def _contest_columns(table: Table, names: Column, voters: Column) -> list[int]:
    """List the columns that split the candidates into groups, and whose groups each have several voters."""

    def parts_contests(column: Column) -> bool:
        n_entries = len(set(zip(names.cells, column.cells, strict=True)))
        has_own_candidates = len(names.counts) >= signals.NEARLY_ALL * n_entries
        n_ballots = len(set(zip(voters.cells, column.cells, strict=True)))
        return has_own_candidates and 2 * len(column.counts) <= min(n_ballots, len(names.names))

    free = (table[column] for column in table.free([names.index, voters.index]))
    return [column.index for column in free if column.recurs and all(column.cells) and parts_contests(column)]


def _as_mark_rows(table: Table, names: Column, ballot: StatedBallot, key: Naming) -> Iterator[Proposal]:
    keys = list(map(key, names.cells))
    for voters in (table[column] for column in table.free([names.index])):
        first = [name for voter, name in zip(voters.keys, keys, strict=True) if voter == voters.keys[0]]
        if not voters.cells[0] or not set(ballot.names) <= set(first):
            continue
        has_several = len(voters.counts) > 1
        is_longer = len(first) > len(ballot.names) and not ballot.goes_on
        contests = _contest_columns(table, names, voters)[:1] if is_longer else []
        for marks in (table[column] for column in table.free([names.index, voters.index, *contests])):
            if marks.kind in (Kind.NUMBERS, Kind.MARKS, Kind.GRADES) and not (marks.counts_up and has_several):
                support = voters.suggests("ballot") + marks.suggests("rank", "rating") + has_several
                roles = {"ballot": [voters.index], "candidate": [names.index], "rank": [marks.index]}
                yield from _both_ways(with_roles(table, support, **roles, election=contests), "mark-rows")


def _as_entrant_rows(table: Table, names: Column, ballot: StatedBallot, key: Naming) -> Iterator[Proposal]:
    """Take the ballots from the first column whose numbers put the example's candidates in order."""
    keys = list(map(key, names.cells))
    rows = [keys.index(min(tier)) for tier in ballot.tiers]
    free = table.free([names.index])
    for start, column in enumerate(free):
        steps = np.sign(np.diff(table[column].marks[rows]))
        ballots, _ = ballot_columns(table, free[start:]) if abs(steps.sum()) == len(steps) else ([], [])
        if ballots[:1] == [column]:
            yield from _both_ways(with_roles(table, candidate=[names.index], ballots=ballots), "entrant-rows")
            return


def ballot_proposals(table: Table, examples: list[Example], key: Naming) -> Iterator[Proposal]:
    """Yield each way in which a table may hold the first example as a ballot."""
    for ballot in (each for each in examples[0] if isinstance(each, StatedBallot)):
        for row in range(min(len(table.sample), _MOST_ROWS)):
            in_row = [
                *_as_rank_columns(table, row, ballot, key),
                *_as_ranking_text(table, row, ballot),
                *_as_candidate_columns(table, row, ballot, key),
            ]
            yield from in_row
            if in_row:
                break
        for column in (each for each in table.columns if set(ballot.names) <= set(map(key, each.counts))):
            is_distinct = len(column.counts) == column.counts.total()
            yield from (_as_entrant_rows if is_distinct else _as_mark_rows)(table, column, ballot, key)
