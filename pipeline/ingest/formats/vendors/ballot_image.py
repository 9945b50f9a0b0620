"""Ballot images, as San Francisco and Alameda County published them: a line of digits for each rank of each ballot.

The master lookup beside them has the names.
"""

import re
from collections import Counter

import numpy as np
import polars as pl

from ....core.text import quoted
from ...context import BadValueError, Context
from ...parsed import Poll
from ..decoding import text_blocks, text_lines
from .races import OVERVOTE, CastRace, polls_of
from .record_split import PRECINCT, RecordSplit

_FIELDS = {
    "contest": (0, 7),
    "voter": (7, 9),
    "precinct": (26, 7),
    "rank": (33, 3),
    "candidate": (36, 7),
    "overvote": (43, 1),
}
_LOOKUP = re.compile(r"(?P<type>.{10})(?P<id>\d{7})(?P<name>.*)\d{7}(?P<contest>\d{7})\d\d", re.ASCII)


def _races(lookup: Context, split: RecordSplit) -> dict[int, CastRace]:
    """Return the races, and give the split the precincts' names."""
    entries = []
    for line, text in text_lines(lookup):
        if not (found := _LOOKUP.fullmatch(text)):
            raise lookup.error(f"{quoted(text)} is no line of a master lookup. Is the file cut short?", line)
        entries.append(found)
    races = {int(each["id"]): CastRace(each["name"].strip()) for each in entries if each["type"].strip() == "Contest"}
    precincts = (each for each in entries if each["type"].strip() == "Precinct")
    split.names[PRECINCT] = {int(each["id"]): each["name"].strip() for each in precincts}
    for each in entries:
        if each["type"].strip() == "Candidate" and int(each["contest"]) in races:
            races[int(each["contest"])].names[int(each["id"])] = each["name"]
    return races


def _marks(image: Context) -> pl.DataFrame:
    """Return a row for each line, with the fields that are needed."""
    frames = []
    for first, block in text_blocks(image):
        texts = pl.Series([block.decode()]).str.split("\n").explode().str.strip_chars()
        lines = pl.DataFrame({"text": texts}).with_row_index("line", first).filter(pl.col("text") != "")
        is_sound = pl.col("text").str.contains("^[0-9]{45}$")
        for line in lines.filter(~is_sound)["line"]:
            image.bad_row("this is not a line of 45 digits", line)  # it is not quoted, since it has a voter's id
        fields = {name: pl.col("text").str.slice(*place).cast(pl.Int32) for name, place in _FIELDS.items()}
        frames.append(lines.filter(is_sound).select("line", **fields))
    if not frames:
        raise image.error("it is empty")
    return pl.concat(frames)


def _check_ballots(ballots: pl.DataFrame, image: Context) -> None:
    """Each ballot has a line for each rank, marked or not. One with other lines is cut, or shares its id."""
    sizes = Counter(ballots["rank"].list.len())
    usual = max(sizes, key=lambda size: (sizes[size], size))
    odd = ballots.filter(pl.col("rank").list.len() != usual)
    if len(odd) and len(odd) * 100 < max(len(ballots), 200):
        message = f"this ballot has {len(odd['rank'][0])} lines, and the others have {usual}"
        if odd["line"][-1] == ballots["line"][-1] and image.options.on_bad_row == "fail":
            raise image.error(f"{message}. Is the file cut short?", odd["line"][-1])
        image.warn("format", message, odd["line"][0])


def read(context: Context) -> list[Poll]:
    """Return the ranked races."""
    pieces = [context.about(piece) for piece in context.file.pieces or [context.file]]
    if len(pieces) == 1:
        missing = "ballot image" if re.search(rb"[A-Za-z]", context.file.start(8)) else "master lookup"
        raise context.error(f"its {missing} is missing. Put it in the same folder, under a name that matches")
    lookup, image = pieces
    split = RecordSplit(context, (PRECINCT,))
    races = _races(lookup, split)
    marks = _marks(image).with_columns(candidate=pl.when(overvote=1).then(-1).otherwise("candidate"))
    for (contest,), own in marks.group_by("contest", maintain_order=True):
        if contest not in races:
            raise image.error(f"its contest {contest} is not in {lookup.file.name}", own["line"][0])
        race = races[contest]
        strangers = own.filter(~pl.col("candidate").is_in([-1, 0, *race.names]))
        if len(strangers):
            message = f"its candidate {strangers['candidate'][0]} is not in this contest in {lookup.file.name}"
            raise image.error(message, strangers["line"][0])
        ballots = own.group_by("voter", maintain_order=True).agg(
            pl.col("line", "precinct").first(), "rank", "candidate"
        )
        _check_ballots(ballots, image)
        race.is_ranked = bool(np.max(own["rank"].to_numpy()) > 1)
        keys = ["rank", "candidate", *(["precinct"] if split.fields else [])]
        kinds = ballots.group_by(keys, maintain_order=True).agg(pl.len(), pl.col("line").first())
        for ranks, candidates, *precinct, times, line in kinds.iter_rows():
            marked = [(rank, OVERVOTE if key < 0 else key) for rank, key in zip(ranks, candidates, strict=True) if key]
            try:
                race.add(marked, times, split.group(*precinct))
            except BadValueError as error:
                image.bad_row(str(error), line, times)
    return polls_of(races.values(), "ballot-image", "a ballot image", split, context)
