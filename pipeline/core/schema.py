"""Every published table, declared once. The warehouse, `Result`, exports and the docs are built from this."""

from typing import Literal, NamedTuple

Storage = Literal["table", "large", "ledger", "derived"]


class ColumnSpec(NamedTuple):
    name: str
    type: str
    description: str

    @property
    def quoted(self) -> str:
        return f'"{self.name}"'


class TableSpec(NamedTuple):
    """A `table` is copied from Parquet into `results.duckdb`, and a `large` one is a view over it.

    A `ledger` lives in `results.duckdb` alone, and a `derived` one is a view there, from `sql/warehouse/`.
    """

    storage: Storage
    description: str
    columns: tuple[ColumnSpec, ...]
    option: str | None  # without which it has no rows
    in_result: bool  # whether `beatpath.rank` returns it

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]


def _table(
    storage: Storage,
    text: str,
    *columns: tuple[str, str, str],
    option: str | None = None,
    in_result: bool = True,
) -> TableSpec:
    if option:
        text += f" It needs --{option.replace('_', '-')}."
    return TableSpec(storage, text, tuple(ColumnSpec(*column) for column in columns), option, in_result)


BY_TIE_BREAK = "The tie-break"  # starts the sentence in `seats.reason` that says that it decided
IN_ARBITRARY_ORDER = "the order of their seats is arbitrary"  # also in `seats.reason`

_ID = ("contest_id", "VARCHAR", "The source, then `#` and the grouping values if there are any.")
_ENTRANT = ("entrant", "VARCHAR", "The candidate or team.")
_SOURCE = (
    "source",
    "VARCHAR",
    "The file's path from the folder that holds the warehouse (absolute if it lies outside), its URL, "
    "or the `combine` name.",
)
_RANK = ("rank", "INTEGER", "The Schulze rank. The winners have 1, and tied entrants share a rank: 1, 2, 2, 4.")
_POSITION = ("position", "INTEGER", "The rank, with ties ordered by the tie-break.")
_PLAYED = ("played", "INTEGER", "Games played.")
_TABLE_POSITION = (
    "table_position",
    "INTEGER",
    "The place in the league table, by `table_order`. Level teams share it.",
)

# `Result` has its fields in this order, so a new table goes last.
TABLES: dict[str, TableSpec] = {
    "contests": _table(
        "table",
        "One row per election or season, with the rules used.",
        _ID,
        ("name", "VARCHAR", "The title in the file, or else the file's name, then the grouping values."),
        ("kind", "VARCHAR", "`election` or `season`."),
        _SOURCE,
        ("league", "VARCHAR", "The league and division, where the table has such columns."),
        ("season", "VARCHAR", "The season, where the table has such a column."),
        ("layout", "VARCHAR", "The table layout or ballot format that was read."),
        ("n_entrants", "INTEGER", "Candidates, or teams that have played."),
        ("n_ballots", "BIGINT", "Ballots counted, blank ones included. Null for a season."),
        ("n_games", "BIGINT", "Games played. Null for an election."),
        ("n_unplayed", "BIGINT", "Games listed without a result. Null for an election."),
        ("n_winners", "INTEGER", "Entrants whom nobody beats. More than one is a tie."),
        ("has_condorcet_winner", "BOOLEAN", "Whether one entrant defeats every other head to head."),
        ("has_cycle", "BOOLEAN", "Whether head-to-head defeats run in a circle anywhere in the contest."),
        ("smith_set_size", "INTEGER", "The size of the smallest set whose members all defeat all others."),
        ("has_pairs", "BOOLEAN", "Whether `pairs` holds this contest; see the `pair_limit` option."),
        ("strength", "VARCHAR", "How defeats were measured."),
        ("unranked", "VARCHAR", "Whether unranked candidates came `last` or were left out (`ignore`)."),
        ("overvote", "VARCHAR", "Whether an overvote was passed over (`skip`) or ended the ballot."),
        ("default_option", "VARCHAR", "The option that all others had to defeat."),
        ("quorum", "DOUBLE", "The support that an option needed against the default."),
        ("majority", "VARCHAR", "A JSON object of the ratios that options needed against the default."),
        ("score", "VARCHAR", "How games became margins: `total`, `mean`, `wins`, `common-opponents` or `expected`."),
        ("cap", "DOUBLE", "The most that one game's difference could count."),
        ("points", "VARCHAR", "The points as W,D,L, W,OTW,OTL,L or W,OTW,D,OTL,L; or `win-percentage`."),
        ("tie_break", "VARCHAR", "What set `position` among equal ranks."),
        ("seed", "BIGINT", "The seed of the tie-break and of resampling."),
        ("winners_only", "BOOLEAN", "Whether `rankings` holds the winners alone."),
        ("run_id", "VARCHAR", "The run that counted it."),
        (
            "reading",
            "VARCHAR",
            "How the source was understood, with its first game in words. Only `beatpath.rank` adds a first ballot. "
            "Null if 0.1.0 counted it.",
        ),
        ("shootouts", "VARCHAR", "Whether a level game with a stated winner was a `draw` or a `win`."),
        ("forfeit_score", "VARCHAR", "The score that was given to forfeits without one."),
        ("deductions", "VARCHAR", "A JSON object of the points that teams had taken off."),
        ("table_order", "VARCHAR", "What ordered `standings`, with commas between the criteria."),
        ("entrant_noun", "VARCHAR", "What a log of games calls its entrants, such as `team`, `player` or `model`."),
        ("seats", "INTEGER", "The seats to fill. Null if there are none."),
        ("seat_method", "VARCHAR", "How they are filled: `top`, `stv` or `proportional-ranking`."),
        ("groups", "VARCHAR", "A JSON object of each entrant's group."),
        ("group_limit", "BIGINT", "The most seats that one group may hold."),
        ("sitting", "VARCHAR", "A JSON object of the seats that groups held already."),
        ("withdrawn", "VARCHAR", "A JSON list of those who withdrew after the vote."),
        ("cutoff", "VARCHAR", "The option that an entrant must be above to be seated."),
        (
            "depends_on_strength",
            "BOOLEAN",
            "Whether another `strength` would change the winners or who is seated. Null for a league without seats.",
        ),
        ("carry_over", "BOOLEAN", "Whether the ratings were to start from the season before."),
        ("carried_from", "VARCHAR", "The contest whose ratings they started from."),
        ("min_games", "BIGINT", "The games that an entrant needed to be ranked among the others."),
        ("home_advantage", "DOUBLE", "Under `expected`, what playing at home adds to a rating."),
        (
            "n_rejected",
            "BIGINT",
            "Ballots that `repeats` or `roll` rejected. Null for a season, or if a release before 0.3.0 counted it.",
        ),
        ("n_eligible", "BIGINT", "The voters on the `roll`."),
        ("turnout", "DOUBLE", "The share of them who cast a ballot."),
        ("skipped_ranks", "BIGINT", "The number of skipped ranks in a row that ended a ballot."),
        ("has_implied_seats", "BOOLEAN", "Whether only the file states the seats, and no option asked for any."),
        (
            "metadata",
            "VARCHAR",
            "A JSON object of what the source states: its header's fields, its Hive folders and the grouping values.",
        ),
    ),
    "rankings": _table(
        "table",
        "One row per entrant of each contest.",
        _ID,
        _ENTRANT,
        _RANK,
        _POSITION,
        ("is_winner", "BOOLEAN", "Whether nobody beats this entrant. No tie-break changes it."),
        ("in_smith_set", "BOOLEAN", "Whether the entrant is in the Smith set."),
        (
            "dropped",
            "VARCHAR",
            "Why `default_option` or `min_games` took it out of the count; otherwise null.",
        ),
    ),
    "pairs": _table(
        "large",
        "One row per ordered pair of entrants, in contests of up to `pair_limit` entrants.",
        _ID,
        _ENTRANT,
        ("opponent", "VARCHAR", "The other entrant."),
        (
            "support",
            "DOUBLE",
            "Votes that prefer the entrant; in a season, its score or wins, the teams that vote for it, "
            "or its expected lead.",
        ),
        ("opposition", "DOUBLE", "The same for the opponent."),
        ("margin", "DOUBLE", "Support minus opposition. A positive margin is a defeat of the opponent."),
        (
            "path_strength",
            "DOUBLE",
            "The weakest defeat on the strongest path to the opponent, as a margin, support or ratio "
            "according to `strength`. 0 where there is no path.",
        ),
        (
            "beats",
            "BOOLEAN",
            "Whether that path is stronger than the one back. An option that stays beats a dropped one.",
        ),
    ),
    "standings": _table(
        "table",
        "One row per team of each season: the ordinary league table.",
        _ID,
        _ENTRANT,
        _PLAYED,
        ("won", "INTEGER", "Games won."),
        ("drawn", "INTEGER", "Games drawn."),
        ("lost", "INTEGER", "Games lost."),
        ("scored", "DOUBLE", "Goals or points scored. Null where the log has outcomes only."),
        ("conceded", "DOUBLE", "Goals or points conceded. Null where the log has outcomes only."),
        ("points", "DOUBLE", "League points after deductions, or the share of games won with a draw as half."),
        _TABLE_POSITION,
        ("overtime_won", "INTEGER", "Games won in overtime or in a shoot-out."),
        ("overtime_lost", "INTEGER", "Games lost in overtime or in a shoot-out."),
        ("deducted", "DOUBLE", "Points taken off; negative for a bonus."),
        ("sonneborn_berger", "DOUBLE", "The Sonneborn–Berger score. Null unless `table_order` has it."),
        ("buchholz", "DOUBLE", "The Buchholz score. Null unless `table_order` has it."),
        ("bonus", "DOUBLE", "The bonus points of its games, which `points` includes."),
    ),
    "ballots": _table(
        "large",
        "One row per mark on each distinct ballot. Nothing identifies a voter.",
        _ID,
        ("ballot_id", "BIGINT", "Numbers the contest's distinct ballots, the most frequent first."),
        ("count", "BIGINT", "How many such ballots were cast."),
        ("weight", "DOUBLE", "What each of them counts for."),
        ("entrant", "VARCHAR", "The candidate. Null in the one row of a blank ballot."),
        ("rank", "INTEGER", "1 for the first choice, without gaps. Null for `No opinion`."),
        in_result=False,
    ),
    "games": _table(
        "large",
        "One row per played game.",
        _ID,
        ("date", "DATE", "The day of the game, if known."),
        ("round", "VARCHAR", "The round, week or matchday, if known."),
        ("home", "VARCHAR", "The home team, or the one named first."),
        ("away", "VARCHAR", "The other team."),
        ("home_score", "DOUBLE", "The home team's score. Null where the log has outcomes only."),
        ("away_score", "DOUBLE", "The away team's score. Null where the log has outcomes only."),
        ("result", "VARCHAR", "`home`, `draw` or `away`, as counted. A double forfeit is level, so `draw`."),
        (
            "decided_by",
            "VARCHAR",
            "`overtime`, `shootout`, `forfeit` or `double-forfeit` where the log says so; otherwise `regular`.",
        ),
        ("shootout_winner", "VARCHAR", "`home` or `away`, where the log names the winner of a level game."),
        ("weight", "DOUBLE", "What the game counts for in `pairs`."),
        ("neutral", "BOOLEAN", "Whether neither side was at home. Null if a release before 0.3.0 read it."),
        ("home_bonus", "DOUBLE", "The home team's bonus points. Null if it got none."),
        ("away_bonus", "DOUBLE", "The away team's bonus points. Null if it got none."),
        in_result=False,
    ),
    "problems": _table(
        "table",
        "One row per finding about a source.",
        _SOURCE,
        ("file", "VARCHAR", "The file in question. It differs from `source` only under `combine`."),
        ("line", "BIGINT", "The line or row, where there is one."),
        ("severity", "VARCHAR", "`error` (the source was refused), `warning` or `info`."),
        ("message", "VARCHAR", "What was found, and what to do about it."),
        ("contest_id", "VARCHAR", "The contest in question. Null if it concerns the whole source."),
        ("code", "VARCHAR", "A stable name for the kind of finding, such as `direction`. Null if 0.1.0 stored it."),
    ),
    "history": _table(
        "large",
        "One row per team after each match date of a season, from its first game on.",
        _ID,
        ("as_of", "VARCHAR", "The date, as 2026-03-14, or the round where the games have no dates."),
        _ENTRANT,
        _RANK,
        _POSITION,
        _PLAYED,
        ("step", "INTEGER", "Numbers the dates or rounds from 1. The last step equals `rankings`."),
        ("date", "DATE", "`as_of` as a date. Null for a round."),
        _TABLE_POSITION,
        option="history",
    ),
    "confidence": _table(
        "table",
        "One row per entrant: how it fares when the ballots or games are resampled.",
        _ID,
        _ENTRANT,
        ("win_probability", "DOUBLE", "The share of draws that it wins. Tied winners share a draw."),
        ("rank_low", "INTEGER", "The best rank in the middle 95% of the draws."),
        ("rank_high", "INTEGER", "The worst rank in the middle 95% of the draws."),
        option="bootstrap",
    ),
    "method_winners": _table(
        "table",
        "One row per winner under each voting method.",
        _ID,
        (
            "method",
            "VARCHAR",
            "`schulze`, `copeland`, `minimax`, `ranked-pairs`; for elections `plurality`, `borda`, `irv`; "
            "for seasons `table`.",
        ),
        _ENTRANT,
        option="compare",
    ),
    "seats": _table(
        "table",
        "One row per entrant of each contest that has seats.",
        _ID,
        _ENTRANT,
        ("seat", "INTEGER", "Numbers the elected from 1, in the order in which they were seated. Otherwise null."),
        ("status", "VARCHAR", "`elected`, `tied` (for a seat that is still open), `passed-over` or `unelected`."),
        ("reason", "VARCHAR", "Why, in a sentence."),
    ),
    "victory_margins": _table(
        "table",
        "One row per election and kind of edit: the fewest ballots after which its winner is not the only one.",
        _ID,
        ("edit", "VARCHAR", "`add`, `remove` or `change`."),
        ("at_least", "BIGINT", "No fewer ballots can do it. 0 in a tie."),
        ("at_most", "BIGINT", "So many were shown to do it by a recount."),
        ("rival", "VARCHAR", "Who wins or ties in that recount."),
        option="victory_margin",
    ),
    "runs": _table(
        "ledger",
        "One row per published run.",
        ("run_id", "VARCHAR", "Identifies the run. Later runs sort later."),
        ("started_at", "TIMESTAMP", "When it started, in UTC."),
        ("finished_at", "TIMESTAMP", "When it was published, in UTC."),
        ("n_sources", "INTEGER", "Sources that it was given."),
        ("n_processed", "INTEGER", "Sources that it counted."),
        ("n_unchanged", "INTEGER", "Sources that needed no counting."),
        ("n_refused", "INTEGER", "Sources that it refused or could not reach."),
        ("n_pruned", "INTEGER", "Sources that it removed."),
        ("n_contests", "INTEGER", "Contests that it counted."),
        ("version", "VARCHAR", "The version of beatpath."),
        in_result=False,
    ),
    "ratings": _table(
        "table",
        "One row per entrant of each season whose `score` is `expected`.",
        _ID,
        _ENTRANT,
        (
            "rating",
            "DOUBLE",
            "The margin to expect against an average entrant on neutral ground. For outcomes, the log of the odds.",
        ),
        ("rating_low", "DOUBLE", "The lower end of its 95% interval."),
        ("rating_high", "DOUBLE", "The upper end."),
    ),
    "fixtures": _table(
        "table",
        "One row per game that is listed and still to be played, and at most 10,000 for a row with a count. "
        "Cancelled games are not among them.",
        _ID,
        ("date", "DATE", "The day that it is listed for, if any."),
        ("round", "VARCHAR", "The round, week or matchday, if known."),
        ("home", "VARCHAR", "The home team, or the one named first."),
        ("away", "VARCHAR", "The other team."),
        (
            "expected_margin",
            "DOUBLE",
            "Under `expected`, the home team's margin, with its home advantage; for outcomes, its share of wins less "
            "its share of losses. Null while no games connect the two.",
        ),
        ("neutral", "BOOLEAN", "Whether neither side is at home."),
    ),
    "seat_margins": _table(
        "table",
        "One row per election with `top` seats and kind of edit: the fewest ballots that change who is elected.",
        _ID,
        ("edit", "VARCHAR", "`add`, `remove` or `change`."),
        ("at_least", "BIGINT", "No fewer ballots can do it. 0 in a tie for a seat."),
        ("at_most", "BIGINT", "So many were shown to do it by a recount."),
        ("entrant", "VARCHAR", "Who is no longer sure of a seat in that recount. Null if an empty seat is filled."),
        ("rival", "VARCHAR", "Who gains a seat or ties for one there. Null if a seat falls empty."),
        option="victory_margin",
    ),
    "entrants": _table(
        "table",
        "One row per entrant of each contest.",
        _ID,
        _ENTRANT,
        ("party", "VARCHAR", "Its group under `groups`, or else the party that the file states."),
        (
            "first_choices",
            "BIGINT",
            "Ballots that rank it first, alone or tied, whatever their weight. Null for a season.",
        ),
        ("ranked_on", "BIGINT", "Ballots that rank it at all. Null for a season."),
    ),
    "spoilers": _table(
        "table",
        "The losers whose absence changes a method's winners. One row per method, loser and new winner.",
        _ID,
        ("method", "VARCHAR", "`schulze`, and under --compare the other methods of `method_winners`."),
        ("removed", "VARCHAR", "The loser who is taken out, as by `exclude`."),
        ("winner", "VARCHAR", "Who wins then. In a tie, each winner has a row."),
        option="spoilers",
    ),
    "publications": _table(
        "ledger",
        "One row per run that changed a contest's games, ballots, ranks or seats. No run removes a row.",
        ("run_id", "VARCHAR", "The run."),
        _ID,
        ("published_at", "TIMESTAMP", "When the run was published, in UTC."),
        (
            "cause",
            "VARCHAR",
            "The contest is `new` or `removed`; or its `data`, its `rules` or beatpath's `code` changed.",
        ),
        ("n_added", "BIGINT", "Games or ballots that it did not have before."),
        ("n_removed", "BIGINT", "Games or ballots that it no longer has."),
        ("leaders", "VARCHAR", "Who is elected, or else the winners, in one text. Null if it was removed."),
        (
            "n_corrected",
            "BIGINT",
            "Added games that replace a removed one of the same two teams and date. Both figures count them.",
        ),
        ("number", "INTEGER", "Numbers the contest's publications from 1."),
        ("name", "VARCHAR", "The contest's name."),
        ("kind", "VARCHAR", "`election` or `season`."),
        ("has_new_options", "BOOLEAN", "Its source's options changed in that run, whatever the cause."),
        in_result=False,
    ),
    "past_rankings": _table(
        "derived",
        "One row per entrant of each publication, the latest included.",
        ("run_id", "VARCHAR", "The run."),
        _ID,
        _ENTRANT,
        _RANK,
        _POSITION,
        _TABLE_POSITION,
        ("seat", "INTEGER", "The entrant's seat, if it was elected."),
        in_result=False,
    ),
}
RESULT_TABLES = [name for name, table in TABLES.items() if table.in_result]


def _of(table: str, *names: str) -> dict[str, str]:
    descriptions = {column.name: column.description for column in TABLES[table].columns}
    return {name: descriptions[name] for name in names}


_CONTEST = _of("contests", "contest_id", "name")

# Each view's query and description are in `sql/views/`. These are its columns.
VIEWS: dict[str, dict[str, str]] = {
    "winners": _CONTEST
    | _of("contests", "kind", "league", "season")
    | _of("rankings", "entrant", "position")
    | _of("contests", "n_winners"),
    "league_table": _CONTEST
    | _of("contests", "league", "season")
    | _of("rankings", "entrant", "rank", "position")
    | _of("standings", "table_position")
    | {"places_gained": "How many places higher Schulze puts the team than the table does."}
    | _of("standings", "played", "won", "drawn", "lost", "scored", "conceded", "points"),
    "upsets": _of("games", "contest_id", "date", "round")
    | {
        "winner": "The team that won the game.",
        "loser": "The team that lost it.",
        "winner_score": "The winner's score. Null where the log has outcomes only.",
        "loser_score": "The loser's score. Null where the log has outcomes only.",
        "winner_rank": "The winner's Schulze rank in the season.",
        "loser_rank": "The loser's Schulze rank in the season.",
        "rank_gap": "How many ranks the winner stands below the loser.",
    },
    "prediction_accuracy": _CONTEST
    | _of("contests", "league", "season", "score")
    | {
        "n_games": "Games with a winner, whose teams had both played before.",
        "ranking_accuracy": "The share won by the team with the better Schulze rank. Equal ranks count half.",
        "table_accuracy": "The same for the place in the league table.",
    },
    "method_agreement": _of("contests", "kind")
    | {
        "method": "The method that is compared with Schulze.",
        "n_contests": "Contests in which it was run.",
        "n_same": "Those in which it has exactly Schulze's winners.",
        "n_overlapping": "Those in which one of the two has a tie, and they share a winner.",
        "n_different": "Those in which they share no winner.",
        "share_same": "`n_same` as a share of `n_contests`.",
    },
    "ballot_depth": _of("contests", "contest_id")
    | {
        "n_ranked": "How many candidates a ballot ranks. 0 for a blank one.",
        "n_ballots": "Ballots that rank so many.",
        "share": "Their share of the election's ballots.",
    },
    "second_choices": _of("contests", "contest_id")
    | {
        "first_choice": "A candidate.",
        "second_choice": "Whom its ballots rank next. Null for those that rank nobody else.",
        "votes": "The weight of those ballots. Several second choices share a ballot equally.",
        "share": "Their share of the ballots that rank the candidate alone first.",
    },
    "condorcet_failures": _CONTEST
    | {
        "method": "`irv` or `plurality`.",
        "condorcet_winner": "The candidate who defeats every other head to head.",
        "winner": "Whom the method elects instead. In a tie, each has a row.",
    },
    "cycles_and_ties": _of("contests", "kind", "n_entrants")
    | {
        "n_contests": "Contests of this kind and size.",
        "share_with_cycle": "The share whose defeats run in a circle anywhere.",
        "share_with_condorcet_winner": "The share in which one entrant defeats every other.",
        "share_tied": "The share with more than one Schulze winner.",
    },
}
