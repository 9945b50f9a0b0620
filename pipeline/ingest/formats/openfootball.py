"""openfootball's text: a title, lines for rounds and days, and games as `Oak 2-1 (1-0) Elm` or `Oak v Elm 2-1`."""

import contextlib
import datetime
import re

import polars as pl

from ...core.text import quoted
from ..context import BadValueError, Context
from .decoding import text_lines
from .sheet import Sheet, frame_sheet

_PAIR = r"\d{1,3}[-–]\d{1,3}"
_LATER = r"(?:a\.?e\.?t|pen|pso|n\.?V|i\.?E)\.?"
_SCORE = rf"{_PAIR}(?: ?{_LATER})?(?:,? +(?:{_PAIR} ?{_LATER}|{_LATER}(?=\s|$)|\((?:{_PAIR}|{_LATER}|[ ,])+\)))*"
_HOME_FIRST = re.compile(rf"(?P<home>.+?)\s+(?P<score>{_SCORE}|-(?=\s\s))\s+(?P<away>.+)")
_SCORE_LAST = re.compile(rf"(?P<home>.+?)\s+(?:v|vs\.?|-)\s+(?P<away>.+?)(?:\s+(?P<score>{_SCORE}))?")
_MONTH = (
    "Jan(?:uary)?|Feb(?:ruary)?|Mar(?:ch)?|Apr(?:il)?|May|June?|July?|Aug(?:ust)?|Sep(?:t|tember)?|Oct(?:ober)?"
    "|Nov(?:ember)?|Dec(?:ember)?"
)
_MONTHS = [name[:3].lower() for name in re.findall("[A-Z][a-z]+", _MONTH)]
_WEEKDAYS = ["mo", "tu", "we", "th", "fr", "sa", "su"]
_DAY = re.compile(
    rf"\[?(?:(?P<weekday>Mo|Tu|We|Th|Fr|Sa|Su|Di|Mi|Do|So)[a-z]*[.,]? +)?"
    rf"(?:(?P<month>{_MONTH})[/ ](?P<day>\d\d?)|(?P<day2>\d\d?) (?P<month2>{_MONTH})"
    rf"|(?(weekday)|(?<=\[))(?P<day3>\d\d?)[./](?P<month3>\d\d?)\.?)"
    rf"(?:(?:,? |/|(?<=\.))(?P<year>(?:18|19|20)\d\d|(?<=/)\d\d))?(?:\]|\s|$)\s*"
)
_NUMBER = re.compile(r"^\(\d+\)\s+")
_TIME = re.compile(r"^(?:\(?\d\d?[.:h]\d\d(?: +(?:UTC[-+±]?[\d:]*|[A-Z]{1,3}T(?= \(|\s\s)))?\)?(?:\s+|$))+")
_ROUND = re.compile(
    r"[»▪]+\s*(.*)|(?i:((?:matchday|round|week|spieltag|jornada|group|\d+\. (?:runde|spieltag)|leg)\b[^-–]*"
    r"|(?:quarter|semi)?-?finals?|play-?offs?))"
)
_LISTED_AHEAD = re.compile(r"(?i)(?:[»▪]|group\b|matchday\b)[^|]*\|")  # the groups and rounds, at the top of a file
_SEASON = re.compile(r"\b((?:18|19|20)\d\d)([-/]\d{2,4})?\b")
_HAS_SCORE = re.compile(r"(?<!\S)(?:\d{1,3}[-–][\dOol]{1,3}|\d\d?:\d)(?!\S)")  # or a slip for one
_NO_NAME = re.compile(r"^[\W\d]*$|: |\d['’]|\d\s+\d+$|\d,|\s\s|\s\d\d?\)")
_MINUTE = re.compile(r"\d['’]")
_SCORERS = re.compile(r"\s+\([^\d()]+\d[\d+]*['’].*")
_STATUS = re.compile(r"\s*\[([^\]]*)\]")
_COLUMNS = ("season", "round", "date", "home", "away", "score", "status")


class _Calendar:
    """Gives days their years, which most lines leave to the title. The day of the week settles which of two."""

    def __init__(self, title: str) -> None:
        season = _SEASON.search(title)
        self._first = int(season[1]) if season else None
        self._spans_two = bool(season and season[2])
        self._last: datetime.date | None = None

    def _years(self, month: int) -> list[int]:
        if self._first is not None:
            likely = self._first + (self._spans_two and month < 7)
            return [likely, self._first, self._first + 1, self._first - 1]
        return [self._last.year + (month < self._last.month - 6)] if self._last else []

    def date(self, found: re.Match[str]) -> str | None:
        day, name = int(found["day"] or found["day2"] or found["day3"]), found["month"] or found["month2"]
        month = _MONTHS.index(name[:3].lower()) + 1 if name else int(found["month3"])
        stated = found["year"] and int(found["year"]) + (2000 if len(found["year"]) == 2 else 0)
        dates = []
        for year in [stated] if stated else self._years(month):
            with contextlib.suppress(ValueError):
                dates.append(datetime.date(year, month, day))
        fitting = [each for each in dates if _WEEKDAYS[each.weekday()] == (found["weekday"] or "").lower()]
        self._last = next(iter(fitting or dates), None)
        return self._last.isoformat() if self._last else None


def _score(text: str) -> str:
    """Write a score as tables have it. Before `pen.` stands the shoot-out, and in brackets first the full time."""
    kicks = re.search(rf"({_PAIR}) ?(?:pen|pso|i\.?E)", text)
    goals = re.search(_PAIR, text.replace(kicks[0], "", 1) if kicks else text)
    if goals is None:
        raise BadValueError(f"{quoted(text)} has a shoot-out, but not the score before it")
    if kicks:
        return f"{goals[0]} ({kicks[1]} pens)"
    return f"{goals[0]} aet" if re.search(_LATER, text) else goals[0]


def _is_name(text: str) -> bool:
    """Tell a team from what else stands beside a dash: scorers with their minutes, or the figures of a table."""
    return not (_HAS_SCORE.search(text) or _NO_NAME.search(text)) and text.count("(") == text.count(")")


def _game(text: str) -> dict[str, str | None] | None:
    """Return a line's sides and result, or None if it is no game."""
    status = _STATUS.search(text)
    whole = _STATUS.sub("", text)
    text = re.split("[@|]", whole)[0].strip()  # a venue, or a remark
    if _MINUTE.search(text):  # scorers, after a game or on a line of their own
        text = _SCORERS.sub("", text)
        if _MINUTE.search(text) and not re.search(rf"^[^'’]*[^\W\d]\s+{_PAIR}\s", text):
            return None
    last = _SCORE_LAST.fullmatch(text)
    found = last if last and last["score"] else _HOME_FIRST.fullmatch(text) or last
    if found is None or not (_is_name(found["home"]) and _is_name(found["away"])):
        if _HAS_SCORE.search(whole.partition("|")[0]):
            raise BadValueError(f"{quoted(whole)} is not a game like `Oak 2-1 Elm` or `Oak v Elm 2-1`")
        return None
    score = None if found["score"] in (None, "-") else _score(found["score"])
    remark = status[1] if status else None
    if score and remark and re.fullmatch(_LATER, remark):
        score, remark = f"{score} aet", None
    return {"home": found["home"], "away": found["away"], "score": score, "status": remark}


def _check_total(lines: list[tuple[int, str]], n_games: int, context: Context) -> None:
    stated = [(line, int(found[1])) for line, text in lines if (found := re.fullmatch(r"# Matches +(\d{1,9})", text))]
    if (total := sum(number for _, number in stated)) > n_games:
        context.warn("format", f"it states {total:,} matches, but has {n_games:,}. Is it cut short?", stated[0][0])


def read(context: Context) -> list[Sheet]:
    """Return the games as a table. Each title starts a contest."""
    lines = text_lines(context)
    days = _Calendar(f"{lines[0][1] if lines else ''} {context.file.label}")
    games, numbers = [], []
    title = this_round = date = None
    for line, whole in lines:
        text = _NUMBER.sub("", whole.partition("#")[0].strip())
        if re.match(r"=(?!=)", text):
            title = text.strip("= ")
            days = _Calendar(title) if _SEASON.search(title) else days
        if text.startswith(("=", "(")) or _LISTED_AHEAD.match(text):
            continue
        if (found := _ROUND.fullmatch(text)) and not _SCORE_LAST.fullmatch(found[2] or ""):
            this_round = found[1] or found[2]
            continue
        if found := _DAY.match(text):
            date, text = days.date(found), text[found.end() :]
        try:
            game = _game(_TIME.sub("", text))
        except BadValueError as error:
            context.bad_row(str(error), line)
            continue
        if game:
            games.append({"season": title, "round": this_round, "date": date, **game})
            numbers.append(line)
    if not games:
        raise context.error("it holds no game like `Oak 2-1 Elm` or `Oak v Elm 2-1`")
    _check_total(lines, len(games), context)
    table = pl.DataFrame(games, schema=dict.fromkeys(_COLUMNS, pl.String))
    is_one = table["season"].n_unique() == 1
    unused = [name for name in ("round", "date", "status") if table[name].is_null().all()]
    sheet = frame_sheet(table.drop(*unused, *(["season"] if is_one else [])), context, pl.Series(numbers))
    return [sheet._replace(title=title if is_one else None)]
