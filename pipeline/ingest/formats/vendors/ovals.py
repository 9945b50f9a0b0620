"""Tables with a 0/1 column for each oval of the ballot paper: a candidate at a rank in a race."""

import itertools
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import polars as pl

from ....core.numeric.arrays import Array
from ....core.text import quoted
from ...context import BadValueError, Context
from ..sheet import Row, Sheet
from .races import CastRace, note_left_out
from .record_split import Group, RecordSplit

_EMPTY, _UNMARKED, _MARKED, _REDACTED, _FAULTY = range(5)
_FLAG = re.compile(r'(?i)=?"?([01]|true|false)(?:[.,]0+)?"?(?: *\(\d+%\))?')  # perhaps with how full the oval is
_REDACTION = re.compile(r"(?i)\*+|x|.*redact.*")


class Oval(NamedTuple):
    column: int
    race: str
    seats: int | None
    candidate: str
    rank: int | None  # None in a race without ranks
    party: str = ""


def _meaning(text: str) -> int:
    if found := _FLAG.fullmatch(text.strip()):
        return _MARKED if found[1].lower() in ("1", "true") else _UNMARKED
    if _REDACTION.fullmatch(text.strip()):
        return _REDACTED
    return _FAULTY if text.strip() else _EMPTY


def _meanings(chunk: pl.DataFrame, columns: list[int]) -> Array:
    """Return what the cells say, at [row, column]."""
    cells = pl.concat([chunk[str(column)] for column in columns]).fill_null("")
    meanings = {text: _meaning(text) for text in cells.unique()}
    return cells.replace_strict(meanings, return_dtype=pl.Int8).to_numpy().reshape(len(columns), -1).T


def _add_chunk(race: CastRace, ovals: list[Oval], chunk: pl.DataFrame, group: Group, context: Context) -> int:
    """Count the ballots that carried a race, and return how many were redacted. On the others its cells are empty."""
    cells = _meanings(chunk, [oval.column for oval in ovals])
    is_redacted = (cells == _REDACTED).any(axis=1)
    is_sound = ((cells == _UNMARKED) | (cells == _MARKED)).all(axis=1)
    for row in np.flatnonzero(cells.any(axis=1) & ~is_redacted & ~is_sound).tolist():
        oval = ovals[int(np.isin(cells[row], (_EMPTY, _FAULTY)).argmax())]
        text = chunk[row, str(oval.column)]
        place = f"{quoted(oval.candidate)} at rank {oval.rank} in {quoted(race.name)}"
        context.bad_row(f"{quoted(text) if text else 'the empty cell'} for {place} is not 0 or 1", chunk["line"][row])

    seen: Counter[tuple[str, int | None]] = Counter()
    marks = []
    for oval in ovals:  # two candidates may share a name, and then their order tells them apart
        seen[oval.candidate, oval.rank] += 1
        key = oval.candidate, seen[oval.candidate, oval.rank]
        race.names[key], race.parties[key] = oval.candidate, oval.party
        marks.append((oval.rank or 0, key))
    for packed, times in Counter(map(bytes, np.packbits(cells[is_sound] == _MARKED, axis=1))).items():
        try:
            race.add(
                [marks[i] for i in np.unpackbits(np.frombuffer(packed, np.uint8)).nonzero()[0].tolist()], times, group
            )
        except BadValueError as error:
            raise context.error(f"{quoted(race.name)} cannot be read: {error}") from None
    return int(is_redacted.sum())


def body_under(header: list[Row], sheet: Sheet, context: Context) -> Iterator[pl.DataFrame]:
    """Yield the rows under some header rows, without comments, totals and repeats of the header."""
    width = max(len(row.cells) for row in header)
    named = [
        {column: cell for column, cell in enumerate(row.cells) if cell}
        for row in sheet.head[: sheet.head.index(header[-1]) + 1]
    ]
    repeats = [
        pl.all_horizontal(
            pl.col(str(column)).str.strip_chars("\ufeff \u00a0") == cell for column, cell in list(cells.items())[:3]
        )
        for cells in named
        if cells and max(cells) < width
    ]
    is_no_data = pl.any_horizontal(*repeats, pl.col("0").str.contains("^(# |```)")).fill_null(False)
    is_total = pl.col("0").str.contains(r"(?i)^\s*(grand )?totals?:?\s*$").fill_null(False)
    for whole in sheet.body(header[-1].line + 1, width, []):
        for line in whole.filter(is_total)["line"]:
            context.warn("left-out", "this row looks like a total, so it was not counted", line)
        chunk = whole.filter(~is_no_data & ~is_total)
        if "extra" in chunk.columns:
            for line, text in chunk.select("line", "extra").drop_nulls().iter_rows():
                context.bad_row(f"the row is longer than the header: {quoted(text)} has no column", line)
            chunk = chunk.filter(pl.col("extra").is_null())
        if len(chunk):
            yield chunk


def _stops_early(row: pl.DataFrame, first_oval: int) -> bool:
    filled = [int(name) for name in row.columns if name.isdecimal() and (row[0, name] or "").strip()]
    return bool(filled) and max(filled) < first_oval


def count_ovals(
    ovals: list[Oval], chunks: Iterable[pl.DataFrame], split: RecordSplit, context: Context
) -> list[CastRace]:
    """Return the races with their ballots."""
    by_race: dict[str, list[Oval]] = defaultdict(list)
    for oval in ovals:
        by_race[oval.race].append(oval)
    races = [CastRace(name, own[0].seats, any((oval.rank or 0) > 1 for oval in own)) for name, own in by_race.items()]
    redacted: Counter[str] = Counter()
    last = None
    for chunk in chunks:
        last = chunk.tail(1)
        for (group, part), race in itertools.product(split.parts(chunk), (race for race in races if race.is_ranked)):
            reason = f"whose marks in {quoted(race.name)} are redacted"
            redacted[reason] += _add_chunk(race, by_race[race.name], part, group, context)
    if last is not None and ovals and _stops_early(last, min(oval.column for oval in ovals)):
        context.bad_row("the last row stops before its marks, so the file may be cut short", last["line"][0])
    note_left_out(redacted, context, is_unusual=True)
    return races
