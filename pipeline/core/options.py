"""Every option, declared once. Keywords, flags, `beatpath.toml` keys, Prefect's form and the docs come from here."""

import enum
import json
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, TypeAlias

from . import option_parsers as parsers
from .errors import UsageError
from .registry import FORMATS, LAYOUTS
from .text import quoted, suggestion

# The options that a user or a format set, checked. What is absent falls to the next in line.
Given: TypeAlias = dict[str, Any]


class Effect(enum.Flag):
    """What an option bears on. Each has one of the first three."""

    READING = enum.auto()  # the ballots and games that are stored, so a change has the source read again
    COUNTING = enum.auto()  # the result that they give
    OUTPUT = enum.auto()  # no result: only what is worked out beside it, how, or whether it is accepted
    TABLES_ONLY = enum.auto()  # it has no effect on a format that is not a table
    PICKS_COLUMNS = enum.auto()  # whoever changes it expects other columns or contests, so that is no loss


_READING, _COUNTING, _OUTPUT = Effect.READING, Effect.COUNTING, Effect.OUTPUT
_TABLES, _COLUMNS = _READING | Effect.TABLES_ONLY, _READING | Effect.PICKS_COLUMNS


@dataclass(frozen=True, kw_only=True)
class Spec:
    """How an option is checked, described and stored. A switch has no `metavar`."""

    group: str
    effect: Effect
    help: str
    parse: Callable[[Any], Any]
    default: Any = None
    metavar: str | None = None
    choices: tuple[str, ...] = ()
    repeats: bool = False
    joined_by: str | None = None  # in `contests`; other lists and tables are JSON there

    @property
    def help_with_default(self) -> str:
        return self.help if self.default is None or not self.metavar else f"{self.help} Default: {self.default}."

    @property
    def may_name_file(self) -> bool:
        return (self.metavar or "").endswith("FILE")

    def to_cell(self, value: Any) -> Any:
        """Return a value as the option's column of `contests` has it."""
        if not self.repeats:
            return value
        if not value:
            return None
        return self.joined_by.join(value) if self.joined_by else json.dumps(value, ensure_ascii=False)

    def from_cell(self, cell: Any) -> Any:
        """Undo `to_cell`."""
        if not self.repeats:
            return cell
        return cell.split(self.joined_by) if self.joined_by else json.loads(cell)


def _option(group: str, effect: Effect, parse: Callable[[Any], Any], text: str, **details: Any) -> Any:
    spec = Spec(group=group, effect=effect, parse=parse, help=text, **details)
    return field(default=spec.default, metadata={"spec": spec})


def _value(group: str, effect: Effect, parse: Callable[[Any], Any], metavar: str, text: str, **details: Any) -> Any:
    return _option(group, effect, parse, text, metavar=metavar, **details)


def _values(group: str, effect: Effect, parse: Callable[[Any], Any], metavar: str, text: str, **details: Any) -> Any:
    return _option(group, effect, parse, text, metavar=metavar, repeats=True, **details)


def _switch(group: str, effect: Effect, text: str) -> Any:
    return _option(group, effect, parsers.flag, text, default=False)


def _choice(group: str, effect: Effect, choices: Iterable[str], text: str, metavar: str = "", **details: Any) -> Any:
    words = tuple(choices)
    metavar = metavar or "|".join(words)
    return _option(group, effect, parsers.choice(*words), text, metavar=metavar, choices=words, **details)


def _season_rules(value: Any) -> dict[str, Given]:
    own = {name: spec.parse for name, spec in SPECS.items() if spec.group == "seasons" and name != "season_rules"}
    return parsers.season_rules(value, own)


@dataclass(frozen=True)
class Options:
    """The options in force: the user's, over what the format implies, over these defaults."""

    strength: str = _choice(
        "counting",
        _COUNTING,
        ["margin", "winning-votes", "support-then-opposition", "ratio"],
        "How the strength of a defeat is measured. Debian and CIVS use support-then-opposition.",
        default="margin",
    )
    tie_break: str | None = _choice(
        "counting",
        _COUNTING,
        ["none", "standings", "random-ballot", "perturb"],
        "Orders equal ranks in `position`; never changes `rank` or `is_winner`. Default: none for "
        "elections, standings for seasons.",
    )
    seed: int = _value("counting", _COUNTING, parsers.whole, "N", "Seed for tie-breaks and resampling.", default=0)
    winners_only: bool = _switch("counting", _OUTPUT, "Find the winners alone: no full ranking and no `pairs`.")
    pair_limit: int = _value(
        "counting", _OUTPUT, parsers.whole, "N", "Keep `pairs` for contests of up to this many entrants.", default=200
    )
    tally: str = _choice(
        "counting",
        _OUTPUT,
        ["auto", "sql", "kernel"],
        "Add up pairs in DuckDB or in a compiled loop. The result is the same.",
        default="auto",
    )

    unranked: str = _choice(
        "elections",
        _COUNTING,
        ["last", "ignore"],
        "Whether a ranked candidate beats an unranked one. `No opinion` is never compared.",
        default="last",
    )
    overvote: str = _choice(
        "elections",
        _READING,
        ["skip", "truncate"],
        "Whether an `overvote` cell is passed over or ends the ballot.",
        default="skip",
    )
    skipped_ranks: int | None = _value(
        "elections",
        _READING,
        parsers.whole,
        "N",
        "End a ballot at N skipped ranks in a row. Maine and Alaska use 2.",
    )
    roll: list[list[str]] | str | None = _value(
        "elections", _READING, parsers.path, "FILE", "A list of the eligible voters. Other ballots are rejected."
    )
    ratings: bool = _switch(
        "elections", _TABLES | _COLUMNS, "The numbers in a ballot table are ratings: higher is better."
    )
    default_option: str | None = _value(
        "elections", _COUNTING, parsers.text, "NAME", "The option that all others must defeat to stay in the count."
    )
    quorum: float | None = _value(
        "elections", _COUNTING, parsers.non_negative, "N", "The support an option needs against the default option."
    )
    majority: dict[str, str] | None = _values(
        "elections",
        _COUNTING,
        parsers.majority,
        "NAME=RATIO",
        "The ratio, such as 3:1, by which an option must defeat the default option.",
    )

    score: str = _choice(
        "seasons",
        _COUNTING,
        ["total", "mean", "wins", parsers.COMMON_OPPONENTS, parsers.EXPECTED],
        "How two teams are compared. expected suits most leagues and comparisons: it rates the teams by all games. "
        "common-opponents goes by the teams that both have played. total, mean and wins use only their own games.",
        default="total",
    )
    carry_over: bool = _switch("seasons", _COUNTING, "Under expected, start the ratings from the season before.")
    min_games: int | None = _value(
        "seasons", _COUNTING, parsers.whole, "N", "Rank those with fewer games after all others. Their games count."
    )
    cap: float | None = _value("seasons", _COUNTING, parsers.positive, "N", "Count a win by more than N as a win by N.")
    points: str | None = _value(
        "seasons",
        _READING,
        parsers.points,
        "W,D,L",
        "Points for `standings`, or win-percentage. With overtime: W,OTW,OTL,L or W,OTW,D,OTL,L. "
        "Default: 3,1,0; 1,0.5,0 for chess; win-percentage where the sport has no points.",
    )
    shootouts: str | None = _choice(
        "seasons",
        _READING,
        ["draw", "win"],
        "Whether a level game with a stated winner is a win in `standings` and under score = wins. "
        "Default: draw; win where there are points for overtime.",
    )
    forfeit_score: str | None = _value(
        "seasons",
        _READING,
        parsers.forfeit_score,
        "3-0",
        "The score of a forfeit that has none. Default: a win by 1 that adds no goals to the table.",
    )
    deductions: dict[str, float] | None = _values(
        "seasons", _READING, parsers.deductions, "TEAM=POINTS", "Points taken off in `standings`; negative for a bonus."
    )
    table_order: list[str] | None = _values(
        "seasons",
        _COUNTING,
        parsers.table_order,
        "CRITERIA",
        f"What orders `standings`, in turn: {', '.join(parsers.TABLE_CRITERIA)}. "
        f"Default: {','.join(parsers.USUAL_TABLE_ORDER)}.",
        joined_by=",",
    )
    season_rules: dict[str, dict[str, Any]] | None = _values(
        "seasons",
        _READING,
        _season_rules,
        "SEASON:OPTION=VALUE",
        "Set an option for just one season, or for a range of years: 2023:deductions=Oak=8, 1963..1994:points=2,1,0.",
    )

    seats: int | None = _value(
        "seats",
        _COUNTING,
        parsers.whole,
        "N",
        "Elect this many. BLT and .cvotes files state their own number, and 0 overrules it.",
    )
    seat_method: str = _choice(
        "seats",
        _COUNTING,
        ["top", *parsers.PROPORTIONAL],
        "top elects the first in the ranking, stv a proportional committee, and proportional-ranking an ordered one.",
        default="top",
    )
    groups: dict[str, str] | str | None = _values(
        "seats",
        _COUNTING,
        parsers.groups,
        "NAME=GROUP|FILE",
        "An entrant's employer, party or region, for `entrants` and `group_limit`; or a file with two columns.",
    )
    group_limit: int | None = _value("seats", _COUNTING, parsers.whole, "N", "The most seats that one group may hold.")
    sitting: dict[str, int] | None = _values(
        "seats", _COUNTING, parsers.sitting, "GROUP=N", "The seats that a group holds already."
    )
    withdrawn: list[str] | None = _values(
        "seats", _COUNTING, parsers.names, "NAME", "Pass over an entrant, without a recount."
    )
    cutoff: str | None = _value("seats", _COUNTING, parsers.text, "NAME", "Seat nobody who is not above this option.")

    history: bool = _switch("analysis", _OUTPUT, "Rank each season after each match date, or round, into `history`.")
    bootstrap: int = _value(
        "analysis",
        _OUTPUT,
        parsers.whole,
        "N",
        "Resample the ballots or games this many times, into `confidence`.",
        default=0,
    )
    compare: bool = _switch("analysis", _OUTPUT, "Find the winners of other methods, into `method_winners`.")
    spoilers: bool = _switch("analysis", _OUTPUT, "Find whose absence would change the winner, into `spoilers`.")
    victory_margin: bool = _switch(
        "analysis", _OUTPUT, "Find how many ballots would change the winner, into `victory_margins`."
    )

    example: list[str] | None = _values(
        "reading",
        _COLUMNS,
        parsers.names,
        "TEXT",
        "If a file is misread or refused, give its first game or ballot: 'Oak 3-1 Elm', 'Oak beat Elm' or "
        "'Oak > Elm = Yew'.",
    )
    input_format: str | None = _choice(
        "reading",
        _COLUMNS,
        FORMATS,
        f"Read files as this format, whatever their names: {', '.join(FORMATS)}.",
        metavar="FORMAT",
    )
    layout: str | None = _choice(
        "reading", _TABLES | _COLUMNS, LAYOUTS, f"Read tables in this layout: {', '.join(LAYOUTS)}.", metavar="LAYOUT"
    )
    header: str | None = _value(
        "reading",
        _TABLES | _COLUMNS,
        parsers.header,
        "LINE",
        "The line that has the column names; two as in 1,2, where the first names groups of columns; or none.",
    )
    records: str | None = _value(
        "reading",
        _TABLES | _COLUMNS,
        parsers.text,
        "PATH",
        "The list in a JSON file that holds the rows, such as data.sets.nodes. * stands for keys that are data.",
    )
    columns: dict[str, list[str]] | None = _values(
        "reading",
        _TABLES | _COLUMNS,
        parsers.columns,
        "ROLE=COLUMN",
        "Give a column its role, by name or by number from 1: home=Host, candidates=A,B,C, ignore=Age. "
        "home=A+B is a pair, and ranks:Chair=A,B,C one of several races.",
    )
    markers: dict[str, str] | None = _values(
        "reading",
        _TABLES,
        parsers.markers,
        "CELL=MEANING",
        f"Say what a cell such as 0, P1 or ov stands for: a number, {', '.join(parsers.MARKERS)}. "
        "literal takes it as the number or name that it is.",
    )
    select: str | None = _value(
        "reading",
        _TABLES | _COLUMNS,
        parsers.text,
        "SQL",
        "Reshape a table before it is read. The query sees it as `source`, with every column as text.",
    )
    separator: str | None = _value(
        "reading",
        _TABLES,
        parsers.separator,
        "TEXT",
        "The separator between the cells of a text file: any characters, or tab, space or none.",
    )
    decimal_mark: str | None = _choice(
        "reading", _READING, ["point", "comma"], "How to read 12,500 when no number in the column settles it."
    )
    score_order: str | None = _choice(
        "reading",
        _READING,
        ["columns", "home-first"],
        "Whether a score like 2-1 is in the order of the team columns, or always has the home side first.",
    )
    encoding: str | None = _value("reading", _READING, parsers.encoding, "NAME", "The text encoding, such as cp1250.")
    sheet: str | None = _value(
        "reading", _COLUMNS, parsers.text, "NAME", "The workbook sheet to read, by name or by number from 1."
    )
    date_order: str | None = _choice(
        "reading", _READING, ["dmy", "mdy"], "How to read 03/04/2026 when no date in the column settles it."
    )
    by: list[str] | None = _values(
        "reading",
        _TABLES | _COLUMNS,
        parsers.column_list,
        "COLUMN",
        "Split a table into contests by these columns, by year(date), or by none. Default: its "
        "election, league, division and season columns. Cast vote records take precinct and ballot-style.",
    )
    season_start: str | None = _value(
        "reading",
        _COLUMNS,
        parsers.day_of_year,
        "MM-DD",
        "Split dated games into seasons that start on this day of each year, such as 07-01.",
    )
    repeats: str = _choice(
        "reading",
        _READING,
        ["count", "first", "last"],
        "Which row counts if a voter or a game appears more than once: all of them, the first or the last. "
        "The order is that of the ballots' timestamps, or else of file names and lines. Setting it ends the warning.",
        default="count",
    )
    where: str | None = _value(
        "reading", _TABLES, parsers.text, "SQL", "Keep the rows of a table for which this SQL condition holds."
    )
    combine: str | None = _value(
        "reading", _READING, parsers.text, "NAME", "Read all the files as one source of this name."
    )
    races: list[str] | None = _values(
        "reading", _COLUMNS, parsers.names, "NAME", "Rank only these races of an election: by name, or by a part of it."
    )
    aliases: dict[str, str] | str | None = _values(
        "reading",
        _READING,
        parsers.aliases,
        "FROM=TO|FILE",
        "Rename an entrant, or merge two; or a file with two columns, such as ids and names.",
    )
    exclude: list[str] | None = _values(
        "reading", _READING, parsers.names, "NAME", "Remove an entrant before counting."
    )
    on_bad_row: str = _choice(
        "reading",
        _READING,
        ["fail", "skip"],
        "Refuse the source, or drop the row and record it in `problems`.",
        default="fail",
    )
    strict: bool = _switch("reading", _OUTPUT, "Refuse a source that has a warning. It keeps its last good results.")


SPECS: dict[str, Spec] = {option.name: option.metadata["spec"] for option in fields(Options)}


def options_with(effect: Effect) -> list[str]:
    """List the options that have an effect."""
    return [name for name, spec in SPECS.items() if effect in spec.effect]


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
