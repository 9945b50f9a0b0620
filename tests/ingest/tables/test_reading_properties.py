"""Whatever a table's entrants and other columns are called, its ranking stays, or a warning says that it may not."""

import random
import re

import pytest

import beatpath
from beatpath.pipeline.ingest.vocabulary.language import language_files
from ingest import writers
from ingest.advice import check_advice
from ingest.writers import as_csv
from support import cells, findings, rank, seeds, write

NAMES = ["Oak", "Elm", "Yew", "Fir"]
SEEDS = seeds(quick=1, in_all=6)


def words_in(file):
    """List a language's words that can stand as a name in every layout."""
    lists = [words for section in file.values() if isinstance(section, dict) for words in section.values()]
    words = {word for each in lists + file["outcomes"]["letters"] for word in each if isinstance(word, str)}
    words -= {word for marker in ("undervote", "overvote", "no_opinion") for word in file["cells"].get(marker, ())}
    return sorted(word for word in words if any(map(str.isalpha, word)) and not re.search("[>=;,|/]", word))


ENGLISH = words_in(language_files()["en"])
WORDS = [word for file in language_files().values() for word in words_in(file)]


def tables(rng):
    """Return an election and a season, each in every layout."""
    ballots = []
    for _ in range(9):
        ranked = rng.sample(NAMES, rng.choice([3, 4, 4]))
        ballots.append((rng.choice([1, 1, 2, 7]), 1, {name: place for place, name in enumerate(ranked, 1)}))
    games = [(a, b, rng.randrange(5), rng.randrange(5)) for a in NAMES for b in NAMES if a != b]
    plain = [NAMES, *([marks.get(name, "") for name in NAMES] for _, _, marks in ballots)]
    judges = [["Entrant", *(f"Judge {i}" for i in range(1, 10))], *zip(*plain, strict=True)]
    outcomes = [["left", "right", "winner"], *([a, b, [a, b][x < y]] for a, b, x, y in games)]
    extra = {"plain": plain, "judges": list(map(list, judges)), "outcomes": outcomes}
    return writers.ballot_tables(NAMES, ballots) | writers.game_tables(games) | extra


def outcome(rows):
    """Return the pairs' support; or None if there is a warning or a refusal, whose advice must hold."""
    try:
        result = rank(as_csv(rows))
        if not findings(result):
            return cells(result)
    except beatpath.InputError as error:
        assert error.code != "internal", error  # noqa: PT017
    check_advice(as_csv(rows))
    return None


@pytest.mark.parametrize("seed", SEEDS)
def test_renaming_an_entrant_to_a_word_of_the_vocabulary(seed):
    rng, kept = random.Random(seed), 0
    for layout, rows in tables(rng).items():
        before = cells(rank(as_csv(rows)))
        for word in [*rng.sample(ENGLISH, 4), *rng.sample(WORDS, 2)]:
            renamed = [[cell.replace("Oak", word) if isinstance(cell, str) else cell for cell in row] for row in rows]
            wanted = {tuple(word if name == "Oak" else name for name in pair): votes for pair, votes in before.items()}
            found = outcome(renamed)
            assert found in (wanted, None), (layout, word)
            kept += found is not None
    assert kept > 70  # of 90: warning of everything is no way to pass


def irrelevant_column(rng, n):
    makers = [
        lambda i: i + 1,
        lambda i: rng.randrange(18, 90),
        lambda i: rng.randrange(1, 5),
        lambda i: rng.randrange(2),
        lambda i: round(rng.random(), 2),
        lambda i: f"2026-03-{i % 28 + 1:02} 10:00",
        lambda i: f"{rng.randrange(10, 22)}:30",
        lambda i: f"voter{i}@example.org",
        lambda i: rng.choice(["sunny", "wet and cold", ""]),
        lambda i: rng.choice(["TRUE", "FALSE"]),
    ]
    make = rng.choice(makers)
    return [
        rng.choice(["Shoe size", "x", "Weather", "Remarks", "Age", "Row ID", "Q7", "Attendance", "Time"]),
        *map(make, range(n)),
    ]


@pytest.mark.parametrize("seed", SEEDS)
def test_adding_an_irrelevant_column(seed):
    rng, kept = random.Random(seed), 0
    for layout, rows in tables(rng).items():
        before = cells(rank(as_csv(rows)))
        for _ in range(5):
            column, at = irrelevant_column(rng, len(rows) - 1), rng.randrange(len(rows[0]) + 1)
            found = outcome([[*row[:at], cell, *row[at:]] for row, cell in zip(rows, column, strict=True)])
            assert found in (before, None), (layout, at, column)
            kept += found is not None
    assert kept > 45  # of 75


@pytest.mark.parametrize("seed", SEEDS)
def test_reordering_the_columns(seed):
    rng, kept = random.Random(seed), 0
    for layout, rows in tables(rng).items():
        before = cells(rank(as_csv(rows)))
        for _ in range(3):
            shuffled = rng.sample(range(len(rows[0])), len(rows[0]))
            found = outcome([[row[column] for column in shuffled] for row in rows])
            assert found in (before, None), (layout, shuffled)
            kept += found is not None
    assert kept > 35  # of 45


ROWS_OF_ONE = {
    "plain": 1,
    "form": 1,
    "ranks": 1,
    "list": 1,
    "columns": 1,
    "score": 1,
    "winner": 1,
    "outcomes": 1,
    "teams": 2,
}


@pytest.mark.parametrize("seed", SEEDS)
def test_the_rows_counted_and_left_out_add_up_to_the_file(seed, cli):
    rng = random.Random(seed)
    for layout, rows in tables(rng).items():
        if layout not in ROWS_OF_ONE:
            continue
        lines = as_csv(rows).splitlines()
        odd = ["", ",,", "# a remark", lines[0], "," * 9 + "stray"]
        for line in rng.choices(odd, k=4):
            lines.insert(rng.randrange(2, len(lines) + 1), line)
        lines = ["Spring poll", "", *lines]
        path = write("input.csv", "\n".join(lines) + "\n")
        status, output, _ = cli("inspect", path, "--on-bad-row", "skip", "--exclude", "Fir")
        (ledger,) = re.findall(r"^  rows +(.*)", output, re.MULTILINE)
        total, n_counted, *left_out = map(int, re.findall(r"(?<!line )\b\d+", ledger))
        assert (status, total, n_counted + sum(left_out)) == (0, len(lines), len(lines)), ledger
        contests = beatpath.rank(path, on_bad_row="skip", exclude="Fir").contests
        assert n_counted == ROWS_OF_ONE[layout] * (contests["n_ballots"][0] or contests["n_games"][0]), (layout, ledger)
