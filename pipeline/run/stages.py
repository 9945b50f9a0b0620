"""The stages that a batch goes through: ingest, tally and rank."""

import logging
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ..analysis.analysis_tables import analysis_tables
from ..core.contest import Ballots, Contest
from ..core.errors import InputError, refusal
from ..core.frames import Tables, problem_table
from ..core.parallel import pack_by_size
from ..core.problems import Problem
from ..core.text import counted
from ..ingest.read_source import Traces
from ..ranking.result_tables import rank_tables
from ..sources.files import Source
from ..tally import Tally, tally
from .passed_over import passed_over_warnings
from .rival_counts import read_and_settle

__all__ = ["Ingested", "Stages", "ingest", "ingest_source", "rank", "results", "tally"]

_CHUNK_CELLS = 1_000_000  # a small file can name thousands of entrants, so bytes alone bound no memory


class Ingested(NamedTuple):
    contests: list[Contest]
    problems: list[Problem]
    refused: list[Problem]


def ingest_source(source: Source, traces: Traces | None = None) -> tuple[list[Contest], list[Problem]]:
    """Return a source's contests and findings, or raise InputError: under `strict`, for any warning."""
    contests, problems = read_and_settle(source, traces)
    problems += passed_over_warnings(source, contests)
    warnings = [problem for problem in problems if problem.severity == "warning"]
    if warnings and source.options.get("strict"):
        first = warnings[0]
        message = f"--strict refuses it for {counted(len(warnings), 'warning')}: {first.message}"
        raise InputError(first.file, message, first.line, "strict")
    return contests, problems


def ingest(sources: Sequence[Source]) -> Ingested:
    """Read each source. One that fails is reported, and holds up no other."""
    ingested = Ingested([], [], [])
    for source in sources:
        try:
            contests, problems = ingest_source(source)
        except InputError as error:
            ingested.refused.append(refusal(source.name, error))
        except Exception as error:
            logging.getLogger("beatpath").debug("reading %s failed", source.name, exc_info=True)
            message = f"reading it failed unexpectedly, which is a fault in beatpath: {error!r}"
            ingested.refused.append(refusal(source.name, InputError(source.name, message, code="internal")))
        else:
            ingested.contests.extend(contests)
            ingested.problems.extend(problems)
    return ingested


def rank(contests: Sequence[Contest], tallies: Sequence[Tally], run_id: str | None) -> Tables:
    """Return the result tables of some contests."""
    return rank_tables(contests, tallies, run_id) | analysis_tables(contests, tallies)


class Stages(NamedTuple):
    """The functions to call for each stage. A flow puts its tasks in their place."""

    ingest: Callable[[Sequence[Source]], Ingested] = ingest
    tally: Callable[[Sequence[Contest]], list[Tally]] = tally
    rank: Callable[[Sequence[Contest], Sequence[Tally], str | None], Tables] = rank


def _cells(contest: Contest) -> int:
    """Estimate a contest's memory, in rows of a table. A bare matrix cell takes a tenth of one."""
    record, m = contest.record, len(contest.entrants)
    rows = len(record.rank) if isinstance(record, Ballots) else len(record.home)
    rows += m * min(rows, 400) if contest.rules.history else 0
    return rows + (m * m if m <= contest.rules.pair_limit else m * m // 10)


def chunks(contests: Sequence[Contest]) -> list[list[Contest]]:
    """Group contests so that each group's matrices and tables fit in memory together."""
    return pack_by_size(contests, _cells, _CHUNK_CELLS)


def results(ingested: Ingested, run_id: str | None, stages: Stages) -> Iterator[tuple[list[Contest], Tables]]:
    """Yield a batch's result tables a chunk at a time, each with its contests."""
    if ingested.problems:
        yield [], {"problems": problem_table(ingested.problems)}
    for chunk in chunks(ingested.contests):
        yield chunk, stages.rank(chunk, stages.tally(chunk), run_id)
