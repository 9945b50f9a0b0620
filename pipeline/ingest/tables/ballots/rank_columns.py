"""A column for each rank, with names in the cells: cast vote records and `Office [First]` forms."""

import functools
import itertools
import re
import unicodedata
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from ....core.contest import ballot_of_marks
from ....core.numeric.arrays import Array, gather, offsets, spans
from ....core.text import fold, plain, quoted, tidy
from ...doubts import as_flags
from ...values.marks import ordinal_pattern
from ...values.skipped_ranks import before_skipped_ranks
from ...vocabulary.language import Vocabulary
from ...vocabulary.sides import side_names
from ...vocabulary.words import WORD_END, WORD_START, any_of, key_of
from .. import signals
from ..profiles import Kind, cell_kind, name_pool
from ..reading import Race, Reading
from ..rows import Rows
from ..table import Table
from .odd_marks import name_kinds
from .polls import NAME, OVERVOTE, UNDERVOTE, Marks, marked_cells, starts

LAYOUT = "rank-columns"

_LAST = 10**6  # the rank of a column such as `Last choice`
_NAME_AND_NUMBER = re.compile(r"(.*?[^\W\d_].*?)[\s_.:#(-]*(?<!\d)([1-9]\d?)\)?", re.DOTALL)
_SEVERAL_NAMES = re.compile(r"\s*[=|;,/]\s*")
_SEVERAL_LINES = re.compile(r"\s*\n\s*")  # as RCTab writes an overvote. Its names may hold commas


class _RankName(NamedTuple):
    race: str
    rank: int
    is_worded: bool  # unlike a bare `2` or `R2`


@functools.cache
def _patterns(words: Vocabulary) -> list[re.Pattern[str]]:
    """Return the ways to write a rank in a column's name. The last is a bare number."""
    word, last, ordinal = any_of(words.words["rank"]), any_of(words.words["last"]), ordinal_pattern(words)
    start, ending = any_of(words.words["ordinal_starts"]), any_of(words.words["ordinal_endings"])
    gap = r"[\s_.:#-]*"
    patterns = (
        rf"{WORD_START}{start}?(?:{ordinal}|({last})){gap}{word}{WORD_END}",
        rf"{WORD_START}{word}{gap}(?:n[o°]\.? ?)?(\d{{1,5}}){ending}?(?: of \d+)?{WORD_END}",
        rf"{WORD_START}{start}?(\d{{1,5}}){gap}{word}{WORD_END}",
        rf"(?:^|\[){gap}(?:{ordinal}|({last}))\.?(?:\]|$)",
        rf"(?:^|\[){gap}[rcp]?(\d{{1,5}})\.?(?:\]|$)",
    )
    return [re.compile(pattern) for pattern in patterns]


def _rank_name(name: str, words: Vocabulary) -> _RankName | None:
    """Split a column name into its race and its rank."""
    name = tidy(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", name)))
    text = name.lower() if name.isascii() else "".join(plain(letter)[:1] or letter for letter in name)  # as long
    patterns = _patterns(words)
    for pattern in patterns:
        # In `Rank 3 names [2nd]` the brackets hold the rank.
        if found := pattern.search(text, max(0, text.rfind("["))):
            if words.mentions(name, "follow_up"):  # `Why is this your first choice?`
                return None
            number = next(filter(None, found.groups()))
            rest = re.sub(r"\(\d+\)|\[\s*\]", "", f"{name[: found.start()]} {name[found.end() :]}")
            rank = int(number) if number.isdecimal() else words.ordinals.get(number, _LAST)
            return _RankName(tidy(rest).strip(" _-:,.[]"), rank, pattern is not patterns[-1])
    return None


def is_named_as_rank(table: Table, column: int) -> bool:
    """Tell whether a column's name is a place in words, such as `1st` or `Second choice`."""
    found = _rank_name(table.names[column], table.words)
    return found is not None and found.is_worded and not found.race


def names_a_rank(table: Table, column: int) -> bool:
    return _rank_name(table.names[column], table.words) is not None


def holds_numbers(table: Table, race: Race) -> bool:
    """Tell whether a race's cells are numbers, which may be candidates' ids or their ranks."""
    parser = table.parser
    names = [
        cell
        for column in race.columns[:20]
        for cell in list(table[column].counts)[:20]
        if parser.meaning(cell) == "literal"
    ]
    ids = table.context.options.aliases or {}  # these are known to be candidates
    n_numbers = sum(name not in ids and cell_kind(name, parser) in (Kind.NUMBERS, Kind.MARKS) for name in names)
    return 2 * n_numbers > len(names)


def may_be_players(table: Table, race: Race) -> bool:
    """Tell whether a race has two columns with bare numbers, as the `p1` and `p2` of a game are."""
    names = [_rank_name(table.names[column], table.words) for column in race.columns[:3]]
    return len(names) == 2 and not any(name and name.is_worded for name in names)


def lacks_recurring_names(table: Table, race: Race) -> bool:
    """Tell whether nearly every cell differs from all others, as times or results do and candidates do not."""
    columns = [table[column] for column in race.columns]
    filled = sum(column.counts.total() for column in columns)
    n_names = len(set().union(*(column.counts for column in columns)))
    is_telling = len(table.sample) > signals.FEWEST_ROWS and filled >= signals.CELLS_FOR_RECURRENCE
    return is_telling and n_names > signals.ALL_DISTINCT * filled


def _race(name: str, columns: list[int], named: dict[int, _RankName]) -> Race:
    columns = sorted(columns, key=lambda column: named[column].rank)
    return Race(name, LAYOUT, columns, last_choice=columns[-1] if named[columns[-1]].rank == _LAST else None)


def _draw_on_one_pool(table: Table, columns: list[int]) -> bool:
    """Tell whether columns contain the same names, and a row seldom has a name twice."""
    if len(columns) < 2 or any(table[column].kind not in (Kind.TEXT, Kind.EMPTY) for column in columns):
        return False
    rows = zip(*(table[column].cells for column in columns), strict=True)
    ballots = [[cell for cell in row if table.parser.meaning(cell) == "literal"] for row in rows]
    n_sound = sum(len(set(names)) == len(names) for names in ballots)
    return n_sound >= signals.SOUND_BALLOTS * len(ballots) and name_pool([table[c] for c in columns]) == columns


def _numbered_races(table: Table, free: list[int]) -> list[Race]:
    """Find the races whose columns are a name and a number, as `Chair - 1` is, and hold one pool of names."""
    numbered: dict[str, dict[int, int]] = defaultdict(dict)
    for column in free:
        if found := _NAME_AND_NUMBER.fullmatch(table.names[column]):
            numbered[found[1]][int(found[2])] = column
    found_races = []
    for name, by_rank in numbered.items():
        columns = [by_rank[rank] for rank in sorted(by_rank)]
        is_other = table.words.mentions(name, "entrants") or table.words.mentions(name, "ballot")
        is_other |= key_of(name) in table.words.columns["officials"] or bool(side_names(key_of(name), table.words))
        if not is_other and max(by_rank) == len(columns) and _draw_on_one_pool(table, columns):
            found_races.append(Race(name, LAYOUT, columns))
    return found_races if any(len(race.columns) > 2 for race in found_races) else []


def _unnamed_race(table: Table, free: list[int]) -> list[Race]:
    """In a table without a header, take three or more columns of one pool of names, and no scores, as ranks."""
    columns = [table[column] for column in free]
    has_scores = any(each.kind in (Kind.NUMBERS, Kind.SCORES) and not each.counts_up for each in columns)
    pool = [] if any(table.names) or has_scores or table.layout else name_pool(columns)
    rest = [column for column in columns if column.index not in pool]
    if len(pool) < 3 or len(name_pool(rest)) > 1:
        return []
    if table[pool[-1]].counts.total() > table[pool[0]].counts.total():
        return []  # the first choice would be the fullest, so the ranks may run backwards
    following = itertools.takewhile(lambda column: not table[column].counts, range(pool[-1] + 1, len(table.names)))
    return [Race("", LAYOUT, [*pool, *following])] if _draw_on_one_pool(table, pool) else []


def races(table: Table, free: list[int]) -> list[Race]:
    """Find the races whose columns are named by rank."""
    if "ranks" in table.given:
        return [Race(name, LAYOUT, columns) for name, columns in table.given_races["ranks"].items()]
    named = {column: found for column in free if (found := _rank_name(table.names[column], table.words))}
    if not named and (by_structure := _numbered_races(table, free) or _unnamed_race(table, free)):
        return by_structure
    if not named and table.layout == LAYOUT:
        unnamed = [c for c in free if not table[c].is_named_for_voter and table[c].kind is not Kind.ADDRESSES]
        return [Race("", LAYOUT, unnamed)] if unnamed else []
    by_race: dict[str, list[int]] = defaultdict(list)
    for column, name in named.items():
        by_race[fold(name.race)].append(column)
    if len(by_race) > 1 and len({name.rank for name in named.values()}) == len(named):  # one race, freely worded
        race = _race("", list(named), named)
        return [] if holds_numbers(table, race) and not table.layout else [race]  # `Choice 1: Amend` is a candidate
    found_races = []
    for columns in by_race.values():
        race = _race(named[columns[0]].race, columns, named)
        ranks = [named[column].rank for column in race.columns]
        is_worded = all(named[column].is_worded for column in columns)
        is_numbered = not holds_numbers(table, race) and ranks == [*range(1, max(2, len(ranks)) + 1)]
        if (is_worded or is_numbered or table.layout) and ranks != [_LAST]:  # or else candidates 1, 2 and 3, or a year
            found_races.append(race)
    return found_races


def faults(table: Table, race: Race) -> list[str]:
    names = [] if "ranks" in table.given else [_rank_name(table.names[c], table.words) for c in race.columns]
    ranks = [name.rank for name in names if name]
    if ranks and (len(set(ranks)) < len(ranks) or ranks[0] > 1):
        return [
            f"the rank columns of {quoted(race.name or 'the ballot')} do not run from the first choice, one "
            "to a rank. List them in order with --columns ranks=A,B,C"
        ]
    return []


def _members(rows: Rows, texts: list[str], kinds: Array) -> list[list[int]]:
    """List the names in each text. `Oak=Elm` holds two if both also stand alone, and two lines do if one does.

    A name that stands only on such a line is added to `texts`.
    """
    code_of = {fold(text): code for code, text in enumerate(texts) if kinds[code] == NAME}
    members, slashed = [], []
    for code, text in enumerate(texts.copy()):
        lines = _SEVERAL_LINES.split(text)
        if any(fold(line) in code_of for line in lines):
            for line in (line for line in lines if fold(line) not in code_of):
                code_of[fold(line)] = len(texts)
                texts.append(line)
        parts = [code_of.get(fold(part), -1) for part in (lines if len(lines) > 1 else _SEVERAL_NAMES.split(text))]
        is_several = -1 not in parts and not rows.table.parser.declared(text)
        members.append(parts if is_several else [code])
        if "/" in text and max(parts) >= 0 and not rows.table.parser.declared(text):
            slashed.append((text, is_several))
    for text, is_several in slashed[:1]:
        as_one, as_overvote = (as_flags({"markers": {text: meaning}}) for meaning in ("literal", "overvote"))
        how = "a tie" if is_several else "one name"
        rows.context.warn(
            "marker",
            f"{quoted(text)} was read as {how}, though it may be an overvote. To pass over such a cell, add "
            f"{as_overvote}; to take it as one name, {as_one}",
        )
    return members


def _with_unranked_before_last(marks: Marks, last_rank: int) -> Marks:
    """On a ballot with a last choice, rank all who are not on it just above that one."""
    present, own_ballot = np.unique(marks.entrant), ballot_of_marks(marks.start)
    ballots = np.unique(own_ballot[marks.rank == last_rank])
    is_unmarked = np.ones((len(ballots), len(present)), np.bool_)
    on_those = np.isin(own_ballot, ballots)
    is_unmarked[ballots.searchsorted(own_ballot[on_those]), present.searchsorted(marks.entrant[on_those])] = False
    at, who = np.nonzero(is_unmarked)
    ballot = np.concatenate([own_ballot, ballots[at]])
    entrant = np.concatenate([marks.entrant, present[who]])
    rank = np.concatenate([marks.rank + (marks.rank == last_rank), np.full(len(at), last_rank)])
    order = np.argsort(ballot, kind="stable")
    return marks._replace(start=starts(ballot, len(marks.start) - 1), entrant=entrant[order], rank=rank[order])


def read(rows: Rows, reading: Reading, race: Race) -> Marks:
    """Return the race's marks."""
    options = rows.context.options
    texts, cells = rows.names(race.columns, narrow=True)
    kinds = name_kinds(rows, texts, cells)
    names = texts.copy()
    members = _members(rows, names, kinds)
    sizes = np.array([len(codes) for codes in members])
    counted = np.broadcast_to(True, cells.shape) if (kinds == NAME).all() else gather(kinds == NAME, cells)
    if options.overvote == "truncate":
        is_overvote = (kinds == OVERVOTE) | ((sizes > 1) & np.array(["=" not in text for text in texts]))
        counted = counted & ~np.logical_or.accumulate(gather(is_overvote, cells))
    if options.skipped_ranks:
        place, row = np.indices(cells.shape).reshape(2, -1)
        is_filled = gather(kinds != UNDERVOTE, cells).ravel()
        counted = counted & before_skipped_ranks(row, place + 1, is_filled, rows.context).reshape(cells.shape)
    start, entrant, rank = marked_cells(cells, counted)
    rank += 1
    if sizes.max() > 1:
        start, rank = offsets(sizes[entrant])[start], np.repeat(rank, sizes[entrant])
        entrant = np.concatenate(members)[spans(offsets(sizes)[entrant], sizes[entrant])]

    # Where an empty rank is written out as `undervote`, no text at all means "not on this ballot".
    is_spelt_out = any(len(text) > 1 and rows.words.is_cell(text, "undervote", "no_opinion") for text in texts)
    absent = rows.empty(race.columns) if is_spelt_out else None
    marks = Marks(names, start, entrant, rank, "a column for each rank", absent)
    rows.context.depends_on_rules |= race.last_choice is not None
    if race.last_choice is not None and options.unranked == "last":
        return _with_unranked_before_last(marks, len(race.columns))
    return marks
