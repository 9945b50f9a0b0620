"""Lay out an election's ballots in each format."""

import csv
import io
import itertools
import json
from collections.abc import Callable, Iterator
from typing import NamedTuple, cast

from ..core.contest import NO_OPINION, Ballots, Contest
from ..core.options import Given
from ..core.text import printable

_FORMULA_STARTS = ("=", "+", "-", "@")


class Written(NamedTuple):
    """A file's text, and the options that read it if its names leave room for doubt."""

    text: str
    pins: Given


def _tiers(contest: Contest) -> Iterator[tuple[int, list[list[str]]]]:
    """Yield each ballot's count, and the candidates at each rank, numbered from 1. `No opinion` is left out."""
    ballots = cast(Ballots, contest.record)
    marks = list(zip(ballots.rank.tolist(), ballots.entrant.tolist(), strict=True))
    for count, (start, end) in zip(ballots.count.tolist(), itertools.pairwise(ballots.start.tolist()), strict=True):
        by_rank = itertools.groupby(marks[start:end], lambda mark: mark[0])
        yield count, [[str(entrant + 1) for _, entrant in tier] for rank, tier in by_rank if rank != NO_OPINION]


def _lines(*lines: str) -> Written:
    return Written("".join(f"{line}\n" for line in lines), {})


def _abif(contest: Contest) -> Written:
    def token(name: str) -> str:
        return f"[{name}]" if "]" not in name and "[" not in name else '"' + name.replace('"', '\\"') + '"'

    def ranking(tiers: list[list[str]]) -> str:
        return ">".join("=".join(f"c{number}" for number in tier) for tier in tiers)

    return _lines(
        json.dumps({"title": printable(contest.name)}, ensure_ascii=False),
        *(f"=c{number}:{token(name)}" for number, name in enumerate(contest.entrants, 1)),
        *(f"{count}:{ranking(tiers)}" for count, tiers in _tiers(contest)),
    )


def _blt(contest: Contest) -> Written:
    return _lines(
        f"{len(contest.entrants)} {contest.rules.seats or 1}",
        *(" ".join([str(count), *map("=".join, tiers), "0"]) for count, tiers in _tiers(contest)),
        "0",
        *('"' + name.replace('"', '""') + '"' for name in [*contest.entrants, printable(contest.name)]),
    )


def _preflib(contest: Contest) -> Written:
    def ranking(tiers: list[list[str]]) -> str:
        return ",".join(tier[0] if len(tier) == 1 else "{" + ",".join(tier) + "}" for tier in tiers)

    return _lines(
        f"# TITLE: {printable(contest.name)}",
        "# DATA TYPE: toi",
        f"# NUMBER ALTERNATIVES: {len(contest.entrants)}",
        f"# NUMBER VOTERS: {contest.size}",
        f"# NUMBER UNIQUE ORDERS: {len(contest.record.count)}",
        *(f"# ALTERNATIVE NAME {number}: {name}" for number, name in enumerate(contest.entrants, 1)),
        *(f"{count}: {ranking(tiers)}" for count, tiers in _tiers(contest)),
    )


def _as_text(cell: str) -> str:
    """Keep a spreadsheet from taking a cell for a formula. Reading strips the tab again."""
    return f"\t{cell}" if cell.startswith(_FORMULA_STARTS) else cell


def _csv(contest: Contest) -> Written:
    """Give each candidate a column of ranks, with the count last. Other columns are there only if needed."""
    ballots, m = cast(Ballots, contest.record), len(contest.entrants)
    extras: dict[str, list[object]] = {}
    if (key := contest.id.removeprefix(contest.source).removeprefix("#")) and draws_lots(contest):
        extras["election"] = [_as_text(key)] * len(ballots.count)
    if (ballots.weight != 1).any():
        extras["weight"] = ballots.weight.tolist()
    extras["count"] = ballots.count.tolist()
    writer = csv.writer(stream := io.StringIO(), lineterminator="\n")
    writer.writerow([*map(_as_text, contest.entrants), *extras])
    for (start, end), *rest in zip(itertools.pairwise(ballots.start.tolist()), *extras.values(), strict=True):
        cells: list[object] = [""] * m
        for entrant, rank in zip(ballots.entrant[start:end].tolist(), ballots.rank[start:end].tolist(), strict=True):
            cells[entrant] = "No opinion" if rank == NO_OPINION else rank
        writer.writerow([*cells, *rest])
    header = [*contest.entrants, *extras]
    # A number would be taken for a name, if a candidate is called so.
    columns = header if any(map(str.isdecimal, header)) else [str(column + 1) for column in range(len(header))]
    roles = {"candidates": columns[:m]} | {role: [column] for role, column in zip(extras, columns[m:], strict=True)}
    return Written(stream.getvalue(), {"layout": "candidate-columns", "header": "1", "columns": roles})


def draws_lots(contest: Contest) -> bool:
    """Tell whether a tie-break draws at random. The draw depends on the contest's grouping values."""
    return contest.rules.tie_break != "none"


WRITERS: dict[str, Callable[[Contest], Written]] = {".abif": _abif, ".blt": _blt, ".toi": _preflib, ".csv": _csv}
