"""Tell ranks, where lower is better, from ratings, where higher is. A mistake here elects the loser."""

import enum
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....core.numeric.arrays import Array
from ....core.text import figure, quoted
from ...values.marks import MIDDLE, grade_of
from ...vocabulary.language import Vocabulary
from ...vocabulary.words import cell_key, whole_words
from ..reading import CLOSE, Race, Reading
from ..table import Table
from . import rank_shape

HIGH_MARKERS = (99, 999, 9999)  # what surveys write for no answer


class Verdict(enum.Enum):
    RANKS = enum.auto()
    PROBABLY_RANKS = enum.auto()
    UNCLEAR = enum.auto()
    RATINGS = enum.auto()


class Direction(NamedTuple):
    verdict: Verdict
    reason: str = ""
    unranked: tuple[float, ...] = ()  # the numbers that stand for no mark, if these are ranks


class Sample(NamedTuple):
    """What tells the direction of one race."""

    numbers: Array  # at [ballot, candidate]
    cells: Iterable[str]  # the distinct ones
    question: str
    most: float  # the highest rank that there can be


def _by_labels(labels: dict[float, int], middle: float) -> Verdict | None:
    """Compare numbers with how good their labels say that they are."""
    if len(set(labels.values())) > 1:
        higher_is_better = labels[max(labels)] > labels[min(labels)]
    elif labels and (grade := next(iter(labels.values()))) != MIDDLE:
        higher_is_better = (grade > MIDDLE) == (max(labels) > middle)
    else:
        return None
    return Verdict.RATINGS if higher_is_better else Verdict.RANKS


def _by_cells(sample: Sample, table: Table) -> Direction | None:
    """Go by cells such as `2nd choice`, `4 stars` or `5 - Most preferred`."""
    marks = {cell: mark for cell in sample.cells if (mark := table.parser.find(cell)) and mark.style != "marker"}
    for style, verdict in (("rank", Verdict.RANKS), ("rating", Verdict.RATINGS)):
        if cell := next((cell for cell, mark in marks.items() if mark.style == style), None):
            return Direction(verdict, f"{quoted(cell)} is a {style}")
    labelled = {cell: mark for cell, mark in marks.items() if mark.grade is not None}
    if verdict_or_none := _by_labels({mark.value: mark.grade or 0 for mark in labelled.values()}, middle=1):
        return Direction(verdict_or_none, f"{quoted(next(iter(labelled)))} says which end is better")
    return None


def _stated_ends(question: str, words: Vocabulary) -> Iterator[tuple[float, int]]:
    """Yield the numbers that a question explains, as in `5 = best` or `1 (least liked)`, each with its grade."""
    means = rf"(?:=|{whole_words(words.words['means'])})"
    pattern = rf"(?<![\d.])(\d{{1,3}})(?:st)? ?(?:{means}(?=([^\d,;()]{{1,30}}))|\((?=([^\d()]{{1,24}})\)))"
    for found in re.finditer(pattern, cell_key(question)):
        label = (found[2] or found[3]).strip(" .")
        is_order = any(word in words.ordinals for word in label.split())  # `your top 3 (best first)`
        if not is_order and (grade := grade_of(label, words)) is not None:
            yield float(found[1]), grade


def _by_question(sample: Sample, words: Vocabulary) -> Direction | None:
    ends = dict(_stated_ends(sample.question, words))
    # A lone `3 for best picture` explains nothing. An end of the scale is also an end of the numbers.
    extremes = {0, 1, float(np.nanmax(sample.numbers, initial=1))}
    verdict = _by_labels(ends, middle=1) if len(ends) > 1 or extremes & ends.keys() else None
    if verdict is Verdict.RATINGS and words.mentions(sample.question, "rank") and len(ends) == 1:
        verdict = Verdict.UNCLEAR
    return Direction(verdict, f"{quoted(sample.question)} says that {_better(verdict)} is better") if verdict else None


def _better(verdict: Verdict) -> str:
    return "lower" if verdict is Verdict.RANKS else "higher"


def _by_filler(numbers: Array, most: float) -> Direction | None:
    """Find a number, such as 0 or -99, without which the rest are plainly ranks."""
    odd = np.unique(numbers[(numbers < 1) | (np.isin(numbers, HIGH_MARKERS) & (numbers > most))])
    if not 1 <= len(odd) <= 2 or (odd % 1).any():
        return None
    ranks = np.where(np.isin(numbers, odd), np.nan, numbers)
    if rank_shape.clean_share(ranks) < 0.7 or rank_shape.highest(ranks).max() < 2:
        return None
    reason = f"{figure(odd[0])} is no rank, and the other numbers are"
    if 0 not in odd:
        return Direction(Verdict.RANKS, reason, tuple(odd))
    if ((numbers == 0).sum(axis=1) == 1).all():
        return None  # ranks or points from 0
    # Points such as 3, 2, 1, 0, 0 look the same, but then every voter gives the highest.
    lengths = set(rank_shape.marked(ranks).tolist()) - {0}
    return Direction(Verdict.PROBABLY_RANKS if len(lengths) > 1 else Verdict.UNCLEAR, reason, tuple(odd))


def _by_range(numbers: Array, most: float) -> Direction | None:
    """Ranks pass the number of candidates where a column was deleted. Where they also tie, it is a scale."""
    limit = most if rank_shape.has_tie(numbers).any() else max(2 * most, 10)
    is_fraction = numbers * 2 % 1 > 0
    is_mostly_fractions = 2 * is_fraction.sum() > (~np.isnan(numbers)).sum()
    for unlike, verdict in (
        ((numbers < 1) | (numbers > limit) | (is_fraction & is_mostly_fractions), Verdict.UNCLEAR),
        ((numbers > most) | is_fraction, Verdict.PROBABLY_RANKS),
    ):
        if unlike.any():
            return Direction(verdict, f"{figure(numbers[unlike][0])} is no rank among {numbers.shape[1]} candidates")
    return None


def _by_ties(numbers: Array) -> Direction | None:
    """Ratings tie anywhere, often at the lowest, and many voters give nobody a 1."""
    tied = numbers[rank_shape.has_tie(numbers)]
    if len(tied) < 3 or len(tied) < 0.3 * np.count_nonzero(rank_shape.marked(numbers)):
        return None
    top = rank_shape.highest(tied)[:, None]
    at_one, at_top = (np.maximum((flags & (top > 1)).sum(axis=1) - 1, 0).sum() for flags in (tied == 1, tied == top))
    if at_one > 2 * at_top and at_one >= len(tied):
        return Direction(Verdict.PROBABLY_RANKS, "ties gather at 1, as they do in ratings")
    if (~(tied == 1).any(axis=1)).mean() >= 0.25:
        return Direction(Verdict.PROBABLY_RANKS, "many ballots have ties and no 1, as ratings do")
    return None


def _by_wording(sample: Sample, words: Vocabulary) -> Direction | None:
    if not words.mentions(sample.question, "rating") or words.mentions(sample.question, "rank"):
        return None
    looks_ranked = len(sample.numbers) > 2 and rank_shape.are_clean(sample.numbers)
    verdict = Verdict.PROBABLY_RANKS if looks_ranked else Verdict.UNCLEAR
    return Direction(verdict, f"{quoted(sample.question)} seems to ask for ratings")


def is_confirmed(table: Table) -> bool:
    """Tell whether the options say that lower is better. Only candidate-columns does so by its name alone."""
    return table.layout == "candidate-columns" or bool(table.layout and table.context.given.get("ratings") is False)


def weigh(sample: Sample, table: Table) -> Direction:
    """Return the direction of a race. What the file says outweighs what its numbers look like, and an option both."""
    said = _by_cells(sample, table)
    if table.context.options.ratings:
        is_worded_rank = said is not None and said.verdict is Verdict.RANKS
        return Direction(Verdict.RANKS if is_worded_rank else Verdict.RATINGS, "--ratings was given")
    if is_confirmed(table):
        return said if said and said.verdict is Verdict.RATINGS else Direction(Verdict.RANKS)
    said = said or _by_question(sample, table.words)
    filler = _by_filler(sample.numbers, sample.most)
    if said and said.verdict is Verdict.RATINGS and table.context.given.get("ratings") is False:
        return said._replace(verdict=Verdict.UNCLEAR)
    if said:
        return said._replace(unranked=filler.unranked if filler and said.verdict is Verdict.RANKS else ())
    doubt = _by_wording(sample, table.words)
    if filler:
        return doubt._replace(unranked=filler.unranked) if doubt else filler
    doubts = [each for each in (_by_range(sample.numbers, sample.most), doubt, _by_ties(sample.numbers)) if each]
    return max(doubts, key=lambda each: each.verdict.value, default=Direction(Verdict.RANKS))


def _facing(reading: Reading, directions: dict[int, Direction], ratings: set[Verdict]) -> Reading:
    """Read the races with these verdicts as ratings, and the others as ranks."""
    races: list[Race] = list(reading.races)
    markers: dict[str, str] = {}
    for index, direction in directions.items():
        races[index] = races[index]._replace(ratings=direction.verdict in ratings)
        if direction.verdict not in ratings:
            markers |= {figure(number): "unranked" for number in direction.unranked}
    return replace(reading, races=races, markers=markers)


def directed(reading: Reading, directions: dict[int, Direction]) -> list[Reading]:
    """Return a reading with each race's direction, by its index, and its rival if one is in doubt."""
    likelier = _facing(reading, directions, {Verdict.RATINGS})
    for verdict, lead in ((Verdict.UNCLEAR, 0), (Verdict.PROBABLY_RANKS, CLOSE)):
        if doubt := next((each for each in directions.values() if each.verdict is verdict), None):
            return [likelier, _facing(reading, directions, set(Verdict)).backed(-lead, doubt.reason)]
    return [likelier]
