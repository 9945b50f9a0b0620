"""Every option, declared once. Keywords, flags, `beatpath.toml` keys and their docs come from here."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, TypeAlias

from beatpath.pipeline.core import option_parsers as values
from beatpath.pipeline.core.errors import UsageError
from beatpath.pipeline.core.registry import FORMATS, LAYOUTS
from beatpath.pipeline.core.text import quoted, suggestion

# The options that a user or a format set, checked. What is absent falls to the next in line.
Given: TypeAlias = dict[str, Any]


@dataclass(frozen=True)
class Spec:
    """How an option is checked and described. A flag has no `metavar`."""

    group: str
    parse: Callable[[Any], Any]
    metavar: str | None
    help: str
    repeats: bool = False


def _option(default: Any, *spec: Any, repeats: bool = False) -> Any:
    return field(default=default, metadata={"spec": Spec(*spec, repeats=repeats)})  # type: ignore[misc]


def _choice(group: str, choices: str, text: str, *, default: bool = True) -> Any:
    words = choices.split("|")
    return _option(words[0] if default else None, group, values.choice(*words), choices, text)


@dataclass(frozen=True)
class Options:
    """The options in force: the user's, over what the format implies, over these defaults."""

    strength: str = _choice(
        "counting",
        "margin|winning-votes|support-then-opposition|ratio",
        "How a defeat is measured. The third is Debian's and CIVS's: more support, then less "
        "opposition. Under ratio, x:0 outranks every finite ratio and grows with x.",
    )
    tie_break: str | None = _choice(
        "counting",
        "none|standings|random-ballot|perturb",
        "Orders equal ranks in `position`; never changes `rank` or `is_winner`. Default: none for "
        "elections, standings for seasons.",
        default=False,
    )
    seed: int = _option(0, "counting", values.whole, "N", "Seed for tie-breaks and resampling.")
    winners_only: bool = _option(
        False, "counting", values.flag, None, "Find the winners alone: no full ranking and no `pairs`."
    )
    pair_limit: int = _option(
        200, "counting", values.whole, "N", "Keep `pairs` for contests of up to this many entrants."
    )
    tally: str = _choice(
        "counting", "auto|sql|kernel", "Add up pairs in DuckDB or in a compiled loop. The result is the same."
    )

    unranked: str = _choice(
        "elections",
        "last|ignore",
        "Whether a ranked candidate beats an unranked one. `No opinion` is never compared.",
    )
    overvote: str = _choice(
        "elections", "skip|truncate", "Whether an `overvote` cell is passed over or ends the ballot."
    )
    ratings: bool = _option(
        False, "elections", values.flag, None, "The numbers in a ballot table are ratings: higher is better."
    )
    default_option: str | None = _option(
        None, "elections", values.text, "NAME", "The option that all others must defeat to stay in the count."
    )
    quorum: float | None = _option(
        None, "elections", values.non_negative, "N", "The support an option needs against the default option."
    )
    majority: dict[str, str] | None = _option(
        None,
        "elections",
        values.majority,
        "NAME=RATIO",
        "The ratio, such as 3:1, by which an option must defeat the default option.",
        repeats=True,
    )

    score: str = _choice(
        "seasons",
        "total|mean|wins",
        "A pair's margin: summed score difference, that per meeting, or wins minus losses. Logs "
        "without scores use wins.",
    )
    cap: float | None = _option(None, "seasons", values.positive, "N", "The most that one game's difference can count.")
    points: str | None = _option(
        None,
        "seasons",
        values.points,
        "W,D,L",
        "Points for `standings`, or win-percentage. Default: 3,1,0; 1,0.5,0 for chess; "
        "win-percentage where the sport has no points.",
    )

    history: bool = _option(
        False, "analysis", values.flag, None, "Rank each season after each match date, or round, into `history`."
    )
    bootstrap: int = _option(
        0, "analysis", values.whole, "N", "Resample the ballots or games this many times, into `confidence`."
    )
    compare: bool = _option(
        False, "analysis", values.flag, None, "Find the winners of other methods, into `method_winners`."
    )

    input_format: str | None = _option(
        None,
        "reading",
        values.choice(*FORMATS),
        "FORMAT",
        f"Read files as this format, whatever their names: {', '.join(FORMATS)}.",
    )
    layout: str | None = _option(
        None, "reading", values.choice(*LAYOUTS), "LAYOUT", f"Read tables in this layout: {', '.join(LAYOUTS)}."
    )
    columns: dict[str, list[str]] | None = _option(
        None,
        "reading",
        values.columns,
        "ROLE=COLUMN",
        "Give a column its role, by name or by number from 1: home=Host, candidates=A,B,C, ignore=Age.",
        repeats=True,
    )
    encoding: str | None = _option(None, "reading", values.encoding, "NAME", "The text encoding, such as cp1250.")
    sheet: str | None = _option(
        None, "reading", values.text, "NAME", "The workbook sheet to read, by name or by number from 1."
    )
    date_order: str | None = _choice(
        "reading", "dmy|mdy", "How to read 03/04/2026 when no date in the column settles it.", default=False
    )
    by: list[str] | None = _option(
        None,
        "reading",
        values.column_list,
        "COLUMN",
        "Split a table into contests by these columns, by year(date), or by none. Default: its "
        "election, league, division and season columns.",
        repeats=True,
    )
    where: str | None = _option(
        None, "reading", values.text, "SQL", "Keep the rows of a table for which this SQL condition holds."
    )
    combine: str | None = _option(
        None, "reading", values.text, "NAME", "Read all the files as one source of this name."
    )
    aliases: dict[str, str] | None = _option(
        None, "reading", values.aliases, "FROM=TO", "Rename an entrant, or merge two.", repeats=True
    )
    exclude: list[str] | None = _option(
        None, "reading", values.names, "NAME", "Remove an entrant before counting.", repeats=True
    )
    on_bad_row: str = _choice("reading", "fail|skip", "Refuse the source, or drop the row and record it in `problems`.")


SPECS: dict[str, Spec] = {option.name: option.metadata["spec"] for option in fields(Options)}


def check_options(options: Mapping[str, Any]) -> Given:
    """Return the options in their checked form, or raise UsageError. None means not given."""
    given = {}
    for name, value in options.items():
        if name not in SPECS:
            raise UsageError(f"{quoted(name)} is not an option.{suggestion(name, SPECS)}")
        if value is not None:
            try:
                given[name] = SPECS[name].parse(value)
            except ValueError as error:
                raise UsageError(f"{name}: {error}") from None
    return given
