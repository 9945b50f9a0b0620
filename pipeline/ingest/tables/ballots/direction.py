"""Tell ranks, where lower is better, from ratings, where higher is. A mistake here elects the loser."""

import enum
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ....core.numeric.arrays import Array
from ....core.registry import LAYOUTS
from ....core.text import figure, quoted
from ...values.marks import BEST, MIDDLE, WORST, grade_of
from ...vocabulary.language import Vocabulary
from ...vocabulary.words import cell_key, whole_words, words_of
from .. import signals
from ..reading import Race, Reading
from ..table import Table
from . import rank_shape


class Scale(enum.Enum):
    RANKS = enum.auto()
    PROBABLY_RANKS = enum.auto()
    UNCLEAR = enum.auto()
    PROBABLY_RATINGS = enum.auto()
    RATINGS = enum.auto()


_RATINGS = {Scale.PROBABLY_RATINGS, Scale.RATINGS}


class Direction(NamedTuple):
    scale: Scale
    reason: str = ""
    unranked: tuple[float, ...] = ()  # the numbers that stand for no mark, if these are ranks


class Sample(NamedTuple):
    """What tells the direction of one race."""

    numbers: Array  # at [ballot, candidate]
    cells: Iterable[str]  # the distinct ones
    question: str
    most: float  # the highest rank that there can be


def _by_labels(labels: dict[float, int], middle: float) -> Scale | None:
    """Compare numbers with how good their labels say that they are."""
    if len(set(labels.values())) > 1:
        higher_is_better = labels[max(labels)] > labels[min(labels)]
    elif labels and (grade := next(iter(labels.values()))) != MIDDLE:
        higher_is_better = (grade > MIDDLE) == (max(labels) > middle)
    else:
        return None
    return Scale.RATINGS if higher_is_better else Scale.RANKS


def _by_cells(sample: Sample, table: Table) -> Direction | None:
    """Go by cells such as `2nd choice`, `4 stars` or `5 - Most preferred`."""
    marks = {cell: mark for cell in sample.cells if (mark := table.parser.find(cell)) and mark.style != "marker"}
    for style, scale in (("rank", Scale.RANKS), ("rating", Scale.RATINGS)):
        if cell := next((cell for cell, mark in marks.items() if mark.style == style), None):
            return Direction(scale, f"{quoted(cell)} is a {style}")
    labelled = {cell: mark for cell, mark in marks.items() if mark.grade is not None}
    if by_labels := _by_labels({mark.value: mark.grade or 0 for mark in labelled.values()}, middle=1):
        return Direction(by_labels, f"{quoted(next(iter(labelled)))} says which end is better")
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


def says_worst_first(question: str, words: Vocabulary) -> bool:
    """Tell whether a question goes from worst to best, with no other order in its numbers."""
    grades = [grade_of(word, words) for word in words_of(question)]
    numbers = [int(digits) for digits in re.findall(r"\d{1,3}", question)]
    return [grade for grade in grades if grade in (WORST, BEST)] == [WORST, BEST] and numbers == sorted(numbers)


def _by_question(sample: Sample, words: Vocabulary) -> Direction | None:
    ends = dict(_stated_ends(sample.question, words))
    if not ends and says_worst_first(sample.question, words):
        lean = Scale.PROBABLY_RATINGS if "(1)" in sample.question else Scale.PROBABLY_RANKS
        return Direction(lean, f"{quoted(sample.question)} goes from worst to best")
    # A lone `3 for best picture` explains nothing. An end of the scale is also an end of the numbers.
    extremes = {0, 1, float(np.nanmax(sample.numbers, initial=1))}
    scale = _by_labels(ends, middle=1) if len(ends) > 1 or extremes & ends.keys() else None
    if scale is Scale.RATINGS and words.mentions(sample.question, "rank") and len(ends) == 1:
        scale = Scale.UNCLEAR
    return Direction(scale, f"{quoted(sample.question)} says that {_better(scale)} is better") if scale else None


def _better(scale: Scale) -> str:
    return "lower" if scale is Scale.RANKS else "higher"


def _no_answers(numbers: Array, most: float) -> tuple[float, ...]:
    """Find the one or two numbers, such as -99, that stand far apart from what could all be ranks."""
    is_odd = (numbers < 0) | (np.isin(numbers, signals.HIGH_MARKERS) & (numbers > most))
    odd, rest = np.unique(numbers[is_odd]), numbers[~is_odd & ~np.isnan(numbers)]
    could_be_ranks = len(rest) > 0 and rest.min() == 1 and 1 < rest.max() <= most
    return tuple(odd.tolist()) if could_be_ranks and len(odd) <= 2 and not (odd % 1).any() else ()


def _often_lack_a_first(numbers: Array) -> bool:
    return bool((~(numbers == 1).any(axis=1)).mean() >= signals.WITHOUT_A_FIRST)


def _by_zeros(numbers: Array) -> Direction | None:
    """Tell a 0 that stands for no rank from the bottom of a scale."""
    is_zero = numbers == 0
    if not is_zero.any() or (numbers < 0).any() or (is_zero.sum(axis=1) == 1).all():  # or ranks or points from 0
        return None
    ranks = np.where(is_zero, np.nan, numbers)[rank_shape.highest(numbers) > 0]
    if rank_shape.clean_share(ranks) >= signals.CLEAN_WITHOUT_ZEROS and rank_shape.highest(ranks).max() > 1:
        # Points such as 3, 2, 1, 0, 0 look the same, but then every voter gives the highest.
        scale = Scale.PROBABLY_RANKS if len(set(rank_shape.marked(ranks).tolist())) > 1 else Scale.UNCLEAR
        return Direction(scale, "0 is no rank, and the other numbers are", (0,))
    is_short_scale = (
        len(ranks) >= signals.BALLOTS_FOR_A_SCALE and rank_shape.highest(ranks).max() <= signals.LONGEST_SCALE
    )
    if is_short_scale and _often_lack_a_first(ranks) and rank_shape.has_tie(ranks).mean() >= signals.TIED_ON_A_SCALE:
        return Direction(Scale.PROBABLY_RATINGS, "the numbers are a scale from 0, with ties and often no 1")
    return None


def _by_range(numbers: Array, most: float) -> Direction | None:
    """Ranks pass the number of candidates where a column was deleted. Where they also tie, it is a scale."""
    limit = most if rank_shape.has_tie(numbers).any() else max(2 * most, signals.LONGEST_SCALE)
    is_fraction = numbers * 2 % 1 > 0
    is_mostly_fractions = 2 * is_fraction.sum() > (~np.isnan(numbers)).sum()
    for unlike, scale in (
        ((numbers < 1) | (numbers > limit) | (is_fraction & is_mostly_fractions), Scale.UNCLEAR),
        ((numbers > most) | is_fraction, Scale.PROBABLY_RANKS),
    ):
        if unlike.any():
            return Direction(scale, f"{figure(numbers[unlike][0])} is no rank among {numbers.shape[1]} candidates")
    return None


def _by_ties(numbers: Array) -> Direction | None:
    """Ratings tie anywhere, often at the lowest, and many voters give nobody a 1."""
    tied = numbers[rank_shape.has_tie(numbers)]
    if len(tied) < signals.FEWEST_ROWS or len(tied) < signals.OFTEN_TIED * np.count_nonzero(rank_shape.marked(numbers)):
        return None
    top = rank_shape.highest(tied)[:, None]
    at_one, at_top = (np.maximum((flags & (top > 1)).sum(axis=1) - 1, 0).sum() for flags in (tied == 1, tied == top))
    if at_one > 2 * at_top and at_one >= len(tied):
        return Direction(Scale.PROBABLY_RANKS, "ties gather at 1, as they do in ratings")
    if _often_lack_a_first(tied):
        return Direction(Scale.PROBABLY_RANKS, "many ballots have ties and no 1, as ratings do")
    return None


def _by_gaps(numbers: Array) -> Direction | None:
    """Points such as 5, 3, 1 leave gaps on every ballot."""
    cast = numbers[rank_shape.marked(numbers) > 0]
    if len(cast) < signals.FEWEST_ROWS or rank_shape.has_gap(cast).mean() < signals.GAPS_OF_POINTS:
        return None
    return Direction(Scale.PROBABLY_RANKS, "most ballots skip ranks, as points do")


def _by_wording(sample: Sample, words: Vocabulary) -> Direction | None:
    if not words.mentions(sample.question, "rating") or words.mentions(sample.question, "rank"):
        return None
    looks_ranked = len(sample.numbers) >= signals.FEWEST_ROWS and rank_shape.are_clean(sample.numbers)
    scale = Scale.PROBABLY_RANKS if looks_ranked else Scale.UNCLEAR
    return Direction(scale, f"{quoted(sample.question)} seems to ask for ratings")


def is_confirmed(table: Table) -> bool:
    """Tell whether the options say that lower is better."""
    if table.layout is None:
        return False
    return LAYOUTS[table.layout].implies_ranks or table.context.given.get("ratings") is False


def weigh(sample: Sample, table: Table) -> Direction:
    """Return a race's direction. An option decides first, then the file's words, and then its numbers."""
    said = _by_cells(sample, table)
    if table.context.options.ratings:
        is_worded_rank = said is not None and said.scale is Scale.RANKS
        return Direction(Scale.RANKS if is_worded_rank else Scale.RATINGS, "--ratings was given")
    if is_confirmed(table):
        return said if said and said.scale is Scale.RATINGS else Direction(Scale.RANKS)
    unranked = _no_answers(sample.numbers, sample.most)
    sample = sample._replace(numbers=np.where(np.isin(sample.numbers, unranked), np.nan, sample.numbers))
    if limit := next((column for column in table.columns if column.is_named_as_scale), None):
        said = said or Direction(Scale.RATINGS, f"{table.label(limit.index)} gives the scale of the ratings")
    if table.publisher.ratings:
        said = Direction(Scale.RATINGS, f"{table.publisher.name} exports ratings")
    found = _by_numbers(sample, table.words, said or _by_question(sample, table.words))
    if found.scale in _RATINGS and table.context.given.get("ratings") is False:
        found = found._replace(scale=Scale.UNCLEAR)
    return found._replace(unranked=(*found.unranked, *unranked))


def _by_numbers(sample: Sample, words: Vocabulary, said: Direction | None) -> Direction:
    """Weigh the numbers, unless the file has `said` which way they run."""
    zeros = _by_zeros(sample.numbers)
    if said:
        return said._replace(unranked=zeros.unranked if zeros else ())
    wording = _by_wording(sample, words)
    if zeros and wording and zeros.scale is Scale.PROBABLY_RANKS:
        return wording._replace(unranked=zeros.unranked)
    if zeros:
        return zeros
    numbers = sample.numbers
    doubts = filter(None, (_by_range(numbers, sample.most), wording, _by_ties(numbers), _by_gaps(numbers)))
    return max(doubts, key=lambda each: each.scale.value, default=Direction(Scale.RANKS))


def _with_ratings(reading: Reading, directions: dict[int, Direction], ratings: set[Scale]) -> Reading:
    """Read the races with these scales as ratings, and the others as ranks."""
    races: list[Race] = list(reading.races)
    markers: dict[str, str] = {}
    for index, direction in directions.items():
        races[index] = races[index]._replace(ratings=direction.scale in ratings)
        if direction.scale not in ratings:
            markers |= {figure(number): "unranked" for number in direction.unranked}
    return replace(reading, races=races, markers=markers)


def directed(reading: Reading, directions: dict[int, Direction]) -> list[Reading]:
    """Return a reading with each race's direction, by its index, and its rival if one is in doubt."""
    likelier = _with_ratings(reading, directions, _RATINGS)
    for scale, signal, ratings in (
        (Scale.UNCLEAR, signals.AS_LIKELY, set(Scale)),
        (Scale.PROBABLY_RANKS, signals.LESS_LIKELY, set(Scale)),
        (Scale.PROBABLY_RATINGS, signals.LESS_LIKELY, {Scale.RATINGS}),
    ):
        if doubt := next((each for each in directions.values() if each.scale is scale), None):
            return [likelier, _with_ratings(reading, directions, ratings).with_signal(signal, doubt.reason)]
    return [likelier]
