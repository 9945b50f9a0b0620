"""How well does each way to score name later winners? `python -m benchmarks.prediction`

The first part of each season is ranked, and asked for the winners of the later decided games. A level pair counts
half, and no tie-break is used. The data are James Curley's engsoccerdata, FiveThirtyEight's NFL games and
football-data.co.uk's Brazilian seasons. Then come simulated comparisons, whose true order is known.
"""

import os
from pathlib import Path

import numpy as np
import polars as pl

import beatpath
from benchmarks import workloads
from benchmarks.measure import HERE

SPORTS = Path(os.environ.get("SPORTS", HERE.parent.parent / "shared/data/sports"))
_COLUMNS = ["season", "date", "home", "away", "home_score", "away_score"]
_GERMAN_COLUMNS = ["Season", "Date", "home", "visitor", "hgoal", "vgoal"]


def _games(path: str, columns: list[str], keep: pl.Expr, **more: pl.Expr) -> pl.DataFrame:
    games = pl.read_csv(SPORTS / path, null_values="NA", infer_schema_length=None).filter(keep)
    games = games.select(**dict(zip(_COLUMNS, map(pl.col, columns), strict=True)) | more)
    return games.drop_nulls().sort("season", "date", maintain_order=True)


def leagues() -> dict[str, pl.DataFrame]:
    """The constants of `expected` were chosen on the last two."""
    return {
        "Germany, top tier": _games("engsoccerdata/germany.csv", _GERMAN_COLUMNS, pl.col("tier") == 1),
        "NFL, regular season": _games(
            "fivethirtyeight/nfl_games.csv",
            ["season", "date", "team1", "team2", "score1", "score2"],
            (pl.col("season") >= 1970) & (pl.col("playoff") == 0),
            neutral=pl.col("neutral"),
        ),
        "Germany, second tier": _games(
            "engsoccerdata/germany.csv", _GERMAN_COLUMNS, (pl.col("tier") == 2) & (pl.col("Season") >= 1993)
        ),
        "Brazil": _games(
            "football-data-new/BRA.csv",
            ["Season", "Date", "Home", "Away", "HG", "AG"],
            pl.col("HG").is_not_null(),
            date=pl.col("Date").str.to_date("%d/%m/%Y"),
        ),
    }


def parts(games: pl.DataFrame, share: float) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Split each season after a share of its games."""
    is_early = (pl.int_range(pl.len()) < (pl.len() * share).floor()).over("season")
    return games.filter(is_early), games.filter(~is_early)


def accuracy(places: pl.DataFrame, later: pl.DataFrame) -> float:
    """Return the share of the decided games that the better placed team won. `places` has season, entrant, place."""
    for side in ("home", "away"):
        later = later.join(places.rename({"entrant": side, "place": f"{side}_place"}), on=["season", side])
    won = (pl.col("home_score") - pl.col("away_score")).sign()
    favoured = (pl.col("away_place") - pl.col("home_place")).sign()
    return float(later.filter(won != 0).select(((won * favoured + 1) / 2).mean()).item())


def _places(result: beatpath.Result, table: str = "rankings", column: str = "rank") -> pl.DataFrame:
    joined = getattr(result, table).join(result.contests, on="contest_id")
    places: pl.DataFrame = joined.select(pl.col("season").cast(pl.Int64), "entrant", place=column)
    return places


def places_with_carry_over(games: pl.DataFrame, early: pl.DataFrame) -> pl.DataFrame:
    """Rank the start of each season after all the whole seasons before it, as a league of its own."""
    seasons = games["season"].unique().to_list()
    chains = [
        pl.concat([games.filter(pl.col("season") < last), early.filter(season=last)]).with_columns(league=last)
        for last in seasons
    ]
    result = beatpath.rank(pl.concat(chains), score="expected", carry_over=True, pair_limit=0)
    is_last = result.contests.filter(pl.col("league") == pl.col("season"))
    joined = result.rankings.join(is_last, on="contest_id")
    return joined.select(pl.col("season").cast(pl.Int64), "entrant", place="rank")


def accuracy_row(name: str, games: pl.DataFrame, share: float) -> list[str]:
    early, later = parts(games, share)
    results = [beatpath.rank(early, score=score) for score in ("total", "common-opponents", "expected")]
    places = [_places(results[0], "standings", "table_position"), *map(_places, results)]
    places.append(places_with_carry_over(games, early))
    return [name, f"{share:.0%}", *(f"{accuracy(each, later):.1%}" for each in places)]


def ties_row(name: str, games: pl.DataFrame) -> list[str]:
    """Count the whole seasons with a tie for first place."""
    results = (beatpath.rank(games, score=score) for score in ("total", "common-opponents", "expected"))
    return [name, str(games["season"].n_unique()), *(str((each.contests["n_winners"] > 1).sum()) for each in results)]


def kendall_tau(values: np.ndarray, truth: np.ndarray) -> float:
    signs = np.sign(values[:, None] - values) * np.sign(truth[:, None] - truth)
    return float(signs.sum() / (len(values) * (len(values) - 1)))


def bradley_terry(wins: np.ndarray) -> np.ndarray:
    """Return the likeliest strengths, by Zermelo's iteration. A tiny draw of each pair keeps them finite."""
    wins = wins + 0.001 * (1 - np.eye(len(wins)))
    strength = np.ones(len(wins))
    for _ in range(3000):
        strength = wins.sum(axis=1) / ((wins + wins.T) / (strength[:, None] + strength)).sum(axis=1)
        strength /= strength.mean()
    return strength


def simulated_row(n_games: int, quirk: float, n_runs: int = 5) -> list[str]:
    """Return Kendall's tau against the truth, and how often the 95% intervals hold it, as means of some runs."""
    figures = []
    for seed in range(n_runs):
        games, skill, wins = workloads.comparisons(n_games, 100, quirk, seed)
        by_wins, expected = (beatpath.rank(games, score=score) for score in ("wins", "expected"))
        taus = [kendall_tau(-each.rankings.sort("entrant")["rank"].to_numpy(), skill) for each in (by_wins, expected)]
        low, high = expected.ratings.sort("entrant").select("rating_low", "rating_high").to_numpy().T
        covered = np.mean((low < skill) & (skill < high))
        figures.append([taus[0], kendall_tau(bradley_terry(wins), skill), taus[1], covered])
    *taus, covered = np.mean(figures, axis=0)
    return [f"{n_games:,}", "yes" if quirk else "no", *(f"{tau:.3f}" for tau in taus), f"{covered:.0%}"]


def main() -> None:
    played = leagues().items()
    tables = (
        (accuracy_row(name, games, share) for name, games in played for share in (0.15, 0.5)),
        (ties_row(name, games) for name, games in played),
        (simulated_row(*each) for each in ((70_000, 0), (1_000_000, 0), (1_000_000, 0.3))),
    )
    for rows in tables:
        for row in rows:
            print(f"| {' | '.join(row)} |", flush=True)
        print()


if __name__ == "__main__":
    main()
