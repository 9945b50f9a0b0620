"""How well does each way to score name later winners? `python -m benchmarks.prediction`

The first half of each season is ranked, and asked for the winners of the second half's decided games. A level
pair counts half, and no tie-break is used. The data are James Curley's engsoccerdata and FiveThirtyEight's NFL games.
"""

import os
from pathlib import Path

import polars as pl

import beatpath
from benchmarks.measure import HERE

SPORTS = Path(os.environ.get("SPORTS", HERE.parent.parent / "shared/data/sports"))
_COLUMNS = ["season", "date", "home", "away", "home_score", "away_score"]


def _games(path: Path, columns: list[str], keep: pl.Expr) -> pl.DataFrame:
    games = pl.read_csv(path, null_values="NA", infer_schema_length=None).filter(keep).select(columns)
    return (
        games.rename(dict(zip(columns, _COLUMNS, strict=True))).drop_nulls().sort("season", "date", maintain_order=True)
    )


def leagues() -> dict[str, pl.DataFrame]:
    return {
        "Germany, top tier": _games(
            SPORTS / "engsoccerdata/germany.csv",
            ["Season", "Date", "home", "visitor", "hgoal", "vgoal"],
            pl.col("tier") == 1,
        ),
        "NFL, regular season": _games(
            SPORTS / "fivethirtyeight/nfl_games.csv",
            ["season", "date", "team1", "team2", "score1", "score2"],
            (pl.col("season") >= 1970) & (pl.col("playoff") == 0),
        ),
    }


def halves(games: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    is_early = (pl.int_range(pl.len()) < pl.len() // 2).over("season")
    return games.filter(is_early), games.filter(~is_early)


def accuracy(places: pl.DataFrame, later: pl.DataFrame) -> float:
    """Return the share of the decided games that the better placed team won. `places` has season, entrant, place."""
    for side in ("home", "away"):
        later = later.join(places.rename({"entrant": side, "place": f"{side}_place"}), on=["season", side])
    won = (pl.col("home_score") - pl.col("away_score")).sign()
    favoured = (pl.col("away_place") - pl.col("home_place")).sign()
    return float(later.filter(won != 0).select(((won * favoured + 1) / 2).mean()).item())


def _places(result: beatpath.Result, table: pl.DataFrame, column: str) -> pl.DataFrame:
    joined = table.join(result.contests, on="contest_id")
    return joined.select(pl.col("season").cast(pl.Int64), "entrant", place=column)


def row(name: str, games: pl.DataFrame) -> str:
    early, later = halves(games)
    shares, ties = [], []
    for score in ("total", "common-opponents"):
        result = beatpath.rank(early, score=score)
        shares.append(accuracy(_places(result, result.rankings, "rank"), later))
        ties.append(beatpath.rank(games, score=score).contests.filter(pl.col("n_winners") > 1).height)
    shares.append(accuracy(_places(result, result.standings, "table_position"), later))
    cells = [name, str(games["season"].n_unique()), *(f"{share:.1%}" for share in shares), " and ".join(map(str, ties))]
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    for league in leagues().items():
        print(row(*league))
