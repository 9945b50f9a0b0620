"""Write the site: an index, and a page for each contest. Pages that have not changed are reused."""

import functools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import duckdb
import xxhash

from beatpath import sql

from ..core.errors import WarehouseError
from ..core.parallel import Progress, pack_by_size
from ..core.problems import Problem, is_doubt, problems_about
from ..core.workers import in_processes
from ..sources.fingerprints import counting_version
from ..sources.locations import Place
from ..warehouse.catalog import fetch
from ..warehouse.reader import connect, contests_without_records, find_contest, problems_of
from .changes import changes_of, latest_changes
from .environment import templates
from .links import page_name, season_links
from .output_bucket import replacing_objects
from .output_folder import INDEX, PAGES, replacing_folder
from .overview import overview

Row = Mapping[str, Any]

_MOST_CHANGES = 10
_CHUNK_CELLS, _CONTEST_CELLS = 20_000_000, 200_000  # so at most 100 contests are held at a time


def _template_version() -> bytes:
    """Hash the code that draws a page, so that a new release draws them all again."""
    folders = Path(__file__).parent, Path(sql.__file__).parent
    files = sorted(
        path
        for folder in folders
        for path in folder.rglob("*.*")
        if path.suffix != ".pyc" and "__pycache__" not in path.parts
    )
    return xxhash.xxh3_128_digest(counting_version() + b"".join(path.read_bytes() for path in files))


def _write_pages(rows: list[Row], connection: duckdb.DuckDBPyConnection, site: Path, with_ballots: bool) -> None:
    from .pages import page_contents  # needs Numba, which reusing a page does not

    with connection.cursor() as cursor:
        problems = problems_of(cursor, list({row["source"] for row in rows}))
        changes = changes_of(cursor, [row["contest_id"] for row in rows if row["has_changed"]])
        for values in page_contents(cursor, rows, site / PAGES if with_ballots else None):
            row = values["contest"]
            template = templates().get_template("season.html" if values["is_league"] else "contest.html")
            html = template.render(
                values,
                problems=problems_about(row["contest_id"], problems[row["source"]]),
                changes=[change for change in reversed(changes) if change.contest_id == row["contest_id"]][
                    :_MOST_CHANGES
                ],
            )
            (site / PAGES / page_name(row)).write_text(html, encoding="utf-8")


def _last_run(connection: duckdb.DuckDBPyConnection) -> str:
    return str(fetch(connection, "select max(run_id) as last from runs")[0]["last"])


def _write_pages_elsewhere(rows: list[Row], warehouse: Place, last_run: str, site: Path, with_ballots: bool) -> None:
    """Write pages in a process that has to open the warehouse anew."""
    with connect(warehouse) as connection:
        if _last_run(connection) != last_run:
            raise WarehouseError("a run has been published since the report began")
        _write_pages(rows, connection, site, with_ballots)


def _write_index(
    contests: Sequence[Row],
    problems: dict[str, list[Problem]],
    connection: duckdb.DuckDBPyConnection,
    site: Path,
    is_whole: bool,
) -> None:
    notable = [Problem(**row) for row in fetch(connection, sql.load("report/notices"))]
    pages = {row["contest_id"]: page_name(row) for row in contests}
    if not is_whole:
        sources = {row["source"] for row in contests}
        notable = [problem for problem in notable if problem.source in sources]
    refused = [problem for problem in notable if problem.severity == "error"]
    template = templates().get_template(INDEX)
    html = template.render(
        contests=contests,
        overview=overview(connection, contests),
        changes=latest_changes(connection, None if is_whole else list(pages), _MOST_CHANGES),
        pages=pages,
        refused=refused,
        losses=[problem for problem in notable if problem.severity == "warning"],
        in_doubt={
            row["contest_id"]
            for row in contests
            if any(map(is_doubt, problems_about(row["contest_id"], problems[row["source"]])))
        },
        stale_sources={problem.source for problem in refused},
        updated=fetch(connection, "select max(finished_at) as moment from runs")[0]["moment"],
    )
    (site / INDEX).write_text(html, encoding="utf-8")


def _page_versions(contests: Sequence[Row], problems: dict[str, list[Problem]], with_ballots: bool) -> dict[str, str]:
    """Return a key for each page that changes when its contest, its findings, its links or the templates do."""
    code = _template_version() + bytes([with_ballots])
    hashes = {source: xxhash.xxh3_64_hexdigest(code + ascii(each).encode()) for source, each in problems.items()}
    return {page_name(row): f"{row['run_id']} {hashes[row['source']]} {row['seasons']}" for row in contests}


def write_report(
    warehouse: Place,
    output: Place,
    wanted: Sequence[str] = (),
    progress: Progress | None = None,
    *,
    with_ballots: bool = False,
) -> int:
    """Write the site about the contests named, or about all. Returns how many it has."""
    with connect(warehouse) as connection:
        lost = contests_without_records(connection)  # the index shows their errors
        contests = [row for row in fetch(connection, sql.load("report/contests")) if row["contest_id"] not in lost]
        if chosen := {find_contest(connection, name)["contest_id"] for name in wanted}:
            contests = [row for row in contests if row["contest_id"] in chosen]
        links = season_links(contests)
        contests = [row | {"seasons": links.get(row["contest_id"], [])} for row in contests]
        problems = problems_of(connection, list({row["source"] for row in contests}))
        versions = _page_versions(contests, problems, with_ballots)
        draft = (
            replacing_objects(output, versions)
            if isinstance(output, str)
            else replacing_folder(output.resolve(), versions)
        )
        with draft as (site, carry_over):
            # A file of ballots is written and checked anew each time.
            stale = [
                row
                for row in contests
                if (with_ballots and row["kind"] == "election") or not carry_over(page_name(row))
            ]
            stale.sort(key=lambda row: row["contest_id"])  # so that each chunk reads a range of its own
            chunks = pack_by_size(stale, lambda row: int(row["n_entrants"] ** 2 + _CONTEST_CELLS), _CHUNK_CELLS)
            here = functools.partial(_write_pages, connection=connection, site=site, with_ballots=with_ballots)
            elsewhere = functools.partial(
                _write_pages_elsewhere,
                warehouse=warehouse,
                last_run=_last_run(connection),
                site=site,
                with_ballots=with_ballots,
            )
            list(in_processes(here, chunks, progress, elsewhere=elsewhere))
            _write_index(contests, problems, connection, site, is_whole=not chosen)
    return len(contests)
