"""Write one contest in every layout and format."""

import contextlib
import csv
import gzip
import io
import itertools
import json
import sqlite3

import polars as pl
import xlsxwriter
import xlwt
from odf import opendocument, table, text


def as_csv(rows, separator=",", end="\n", **dialect):
    stream = io.StringIO()
    csv.writer(stream, delimiter=separator, lineterminator=end, **dialect).writerows(rows)
    return stream.getvalue()


def records(rows):
    return [{key: None if value == "" else value for key, value in zip(rows[0], row, strict=True)} for row in rows[1:]]


def as_parquet(rows):
    data = io.BytesIO()
    pl.DataFrame(records(rows), infer_schema_length=None).write_parquet(data)
    return data.getvalue()


def as_arrow(rows):
    data = io.BytesIO()
    pl.DataFrame(records(rows), infer_schema_length=None).write_ipc(data)
    return data.getvalue()


def as_sqlite(rows):
    with contextlib.closing(sqlite3.connect(":memory:")) as database:
        names = ", ".join('"' + name.replace('"', '""') + '"' for name in rows[0])
        database.execute(f"create table log ({names})")
        database.executemany(f"insert into log values ({', '.join('?' * len(rows[0]))})", rows[1:])
        database.commit()
        return database.serialize()


def as_xlsx(rows):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"strings_to_formulas": False, "in_memory": True}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return data.getvalue()


def as_xls(rows):
    book, data = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sheet")
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    book.save(data)
    return data.getvalue()


def as_ods(rows):
    book, sheet, data = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sheet"), io.BytesIO()
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for value in row:
            typed = {"valuetype": "string"} if isinstance(value, str) else {"valuetype": "float", "value": value}
            line.addElement(cell := table.TableCell(**typed))
            cell.addElement(text.P(text=str(value)))
    book.spreadsheet.addElement(sheet)
    book.write(data)
    return data.getvalue()


CONTAINERS = {
    "csv": as_csv,
    "tsv": lambda rows: as_csv(rows, "\t"),
    "csv.gz": lambda rows: gzip.compress(as_csv(rows).encode(), mtime=0),
    "json": lambda rows: json.dumps(records(rows), indent=1),
    "jsonl": lambda rows: "".join(json.dumps(record) + "\n" for record in records(rows)),
    "parquet": as_parquet,
    "xlsx": as_xlsx,
    "xls": as_xls,
    "ods": as_ods,
    "arrow": as_arrow,
    "db": as_sqlite,
}


def tiers(marks):
    return [[name for name in marks if marks[name] == rank] for rank in sorted(set(marks.values()))]


def ballot_tables(names, ballots):
    single = [marks for count, _, marks in ballots for _ in range(count)]
    tables = {
        "candidates": [["count", *names], *([c, *(marks.get(n, "") for n in names)] for c, _, marks in ballots)],
        "form": [
            ["Timestamp", *(f"Vote [{n}]" for n in names)],
            *(["noon", *(m.get(n, "") for n in names)] for m in single),
        ],
        "marks": [["ballot", "candidate", "rank"], *([i, *mark] for i, m in enumerate(single) for mark in m.items())],
        "text": [["votes", "ranking"], *([c, " > ".join(map(" = ".join, tiers(m)))] for c, _, m in ballots)],
    }
    if all(len(tier) == 1 for marks in single for tier in tiers(marks)):
        lists = [list(itertools.chain(*tiers(marks))) for marks in single]
        padded = [row + [""] * (len(names) - len(row)) for row in lists]
        tables["ranks"] = [[f"Choice {i + 1}" for i in range(len(names))], *padded]
        tables["list"] = [["ID", "Rank the trees"], *([i, ";".join(row) + ";"] for i, row in enumerate(lists))]
    return tables


def ballot_files(names, ballots):
    number = {name: str(i) for i, name in enumerate(names, 1)}

    def lines(template, tier_text, between):
        return "".join(template.format(c, between.join(map(tier_text, tiers(marks)))) for c, _, marks in ballots)

    def braced(tier):
        return number[tier[0]] if len(tier) == 1 else "{" + ",".join(map(number.get, tier)) + "}"

    total = sum(count for count, _, _ in ballots)
    return {
        "current.toi": "".join(f"# ALTERNATIVE NAME {i}: {n}\n" for n, i in number.items())
        + lines("{}: {}\n", braced, ","),
        "a.cat": "# DATA TYPE: cat\n"
        + "".join(f"# ALTERNATIVE NAME {i}: {n}\n" for n, i in number.items())
        + lines("{}: {{}},{}\n", braced, ","),
        "legacy.toi": f"{len(names)}\n"
        + "".join(f"{i},{n}\n" for n, i in number.items())
        + f"{total},{total},{len(ballots)}\n"
        + lines("{},{}\n", braced, ","),
        "a.blt": f"{len(names)} 1\n"
        + lines("{} {} 0\n", lambda tier: "=".join(map(number.get, tier)), " ")
        + "0\n"
        + "".join(f'"{name}"\n' for name in [*names, "Title"]),
        "a.abif": lines("{}: {}\n", "=".join, ">"),
        "a.cvotes": f"#/Candidates: {';'.join(names)}\n" + lines("{1} * {0}\n", " = ".join, " > "),
        "tally.txt": "".join(f" Option {i}-->: {n}\n" for n, i in number.items())
        + "".join(f"V: {''.join(str(m.get(n, '-')) for n in names)} voter\n" * c for c, _, m in ballots),
    }


def game_tables(games):
    teams = sorted({team for game in games for team in game[:2]})
    results = {(a, b): " ".join(f"{x}-{y}" for *sides, x, y in games if sides == [a, b]) for a in teams for b in teams}
    return {
        "columns": [["home", "away", "home_score", "away_score"], *map(list, games)],
        "reversed": [["Visitor", "Visitor Points", "Home", "Home Points"], *([b, y, a, x] for a, b, x, y in games)],
        "score": [["Team 1", "FT", "Team 2"], *([a, f"{x}–{y}", b] for a, b, x, y in games)],
        "winner": [
            ["winner", "loser", "winner_score", "loser_score", "wloc"],
            *([a, b, x, y, "H"] if x >= y else [b, a, y, x, "A"] for a, b, x, y in games),
        ],
        "teams": [
            ["game_id", "team", "points", "venue"],
            *(row for i, (a, b, x, y) in enumerate(games) for row in ([i, b, y, "away"], [i, a, x, "home"])),
        ],
        "grid": [["Home", *teams], *([a, *(results[a, b] for b in teams)] for a in teams)],
    }


def game_files(games):
    matches = [{"team1": a, "team2": b, "score": {"ft": [x, y]}} for a, b, x, y in games]
    return {
        "open.json": json.dumps({"name": "League", "matches": matches}),
        "open.txt": "= League 2026\n" + "".join(f"  {a}  {x}-{y}  {b}\n" for a, b, x, y in games),
    }


def trf_line(number, name, points, rounds):
    return f"001 {number:4}      {name:66}{points:4}     " + "".join(each.rjust(10) for each in rounds) + "\n"


def trf(games):
    """Give each game a round of its own."""
    number = {name: i for i, name in enumerate(sorted({name for game in games for name in game[:2]}), 1)}

    def entry(name, a, b, x, y):
        sides = {a: f"{number[b]} w {'=10'[(x > y) - (x < y)]}", b: f"{number[a]} b {'=01'[(x > y) - (x < y)]}"}
        return sides.get(name, "")

    return "".join(trf_line(i, name, "", [entry(name, *game) for game in games]) for name, i in number.items())


def pgn(games):
    results = ["1/2-1/2", "1-0", "0-1"]
    return "".join(
        f'[White "{a}"]\n[Black "{b}"]\n[Result "{results[(x > y) - (x < y)]}"]\n\n*\n\n' for a, b, x, y in games
    )
