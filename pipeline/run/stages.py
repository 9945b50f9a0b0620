"""The stages that a batch goes through: ingest, tally and rank."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

from ..analysis.analysis_tables import analysis_tables
from ..core.contest import Ballots, Contest
from ..core.errors import InputError
from ..core.frames import Tables, problem_table
from ..core.parallel import pack_by_size
from ..core.problems import Problem
from ..core.text import counted
from ..ingest.read_source import Content, Traces, read_source, with_rules
from ..ranking.result_tables import rank_tables
from ..sources.files import Source
from ..sources.fingerprints import unchanged_while_read
from ..sources.object_copies import local_copies
from ..sources.shapes import Shape, SourceFacts
from ..tally import Tally, tally
from ..tally.carry_over import with_carried_ratings
from .faults import FAULTS, SourcesFailedError, guarded, refusal_for
from .losses import compare_with_baseline
from .memory_needs import check_memory
from .passed_over import passed_over_warnings
from .rival_counts import settle_doubts
from .source_secrets import masked_findings
from .stored_readings import record_of, stored_contents

__all__ = ["Ingested", "Stages", "ingest", "ingest_source", "rank", "results", "tally", "until_done"]

Value = TypeVar("Value")

_CHUNK_CELLS = 1_000_000  # a small file can name thousands of entrants, so bytes alone bound no memory


class Ingested(NamedTuple):
    contests: list[Contest]
    problems: list[Problem]
    refused: list[Problem]
    sources: dict[str, SourceFacts]  # those that are not refused
    from_stored: set[str]  # the sources whose files were not read

    def without(self, refusals: list[Problem]) -> "Ingested":
        """Refuse some more sources."""
        names = {problem.source for problem in refusals}
        return Ingested(
            [contest for contest in self.contests if contest.source not in names],
            [problem for problem in self.problems if problem.source not in names],
            [*self.refused, *refusals],
            {name: facts for name, facts in self.sources.items() if name not in names},
            self.from_stored,
        )


def _refuse_warnings(problems: list[Problem]) -> None:
    if warnings := [problem for problem in problems if problem.severity == "warning"]:
        first = warnings[0]
        message = f"--strict refuses it for {counted(len(warnings), 'warning')}: {first.message}"
        raise InputError(first.file, message, first.line, "strict")


def ingest_source(source: Source, content: Content) -> tuple[list[Contest], list[Problem], Shape]:
    """Return a source's contests, findings and next baseline, or raise InputError: under `strict`, for any warning."""
    content = with_rules(content, source)
    for contest in content.contests:
        check_memory(contest)
    contests, carry_notes = with_carried_ratings(content.contests)
    content = content._replace(contests=contests, problems=[*content.problems, *carry_notes])
    losses, baseline = compare_with_baseline(source, content)
    doubts = settle_doubts(source, content) if content.doubts else []
    problems = [*losses, *doubts, *content.problems, *passed_over_warnings(source, content.contests)]
    if source.options.get("strict"):
        _refuse_warnings(problems)
    return content.contests, problems, baseline


def _add(ingested: Ingested, source: Source, stored: Content | None, on_disk: Callable[[Source], Source]) -> None:
    """Add a source, or its refusal."""
    traces: Traces = {}
    contests: list[Contest] = []
    try:
        source = source if stored else on_disk(source)
        with contextlib.nullcontext() if stored else unchanged_while_read(source):
            content = stored or read_source(source, traces)
            contests = content.contests
            contests, problems, baseline = ingest_source(source, content)
        kept = content._replace(problems=masked_findings(content.problems, source, traces, contests))
        ingested.sources[source.name] = SourceFacts(baseline, record_of(kept, source), content.names_voters)
    except FAULTS as error:
        refusal = refusal_for(source.name, error, "reading")
        ingested.refused.extend(masked_findings([refusal], source, traces, contests))
    else:
        ingested.contests.extend(contests)
        ingested.problems.extend(masked_findings(problems, source, traces, contests))


def ingest(sources: Sequence[Source]) -> Ingested:
    """Read each source, or load what was read of it. One that fails is reported, and holds up no other."""
    stored = {}
    with contextlib.suppress(*FAULTS):  # the files will do instead
        stored = stored_contents(sources)
    ingested = Ingested([], [], [], {}, set(stored))
    with local_copies([source for source in sources if source.name not in stored]) as on_disk:
        for source in sources:
            _add(ingested, source, stored.pop(source.name, None), on_disk)
    return ingested


def rank(contests: Sequence[Contest], tallies: Sequence[Tally], run_id: str | None) -> Tables:
    """Return the result tables of some contests."""
    ranked, rank_problems = rank_tables(contests, tallies, run_id)
    analysed, analysis_problems = analysis_tables(contests, tallies)
    problems = [*rank_problems, *analysis_problems]
    strict = {contest.source for contest in contests if contest.rules.strict}
    _refuse_warnings([problem for problem in problems if problem.source in strict])
    return ranked | analysed | ({"problems": problem_table(problems)} if problems else {})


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
    """Yield each chunk's contests, so that they can be stored while they are counted, and then its result tables."""
    if ingested.problems:
        yield [], {"problems": problem_table(ingested.problems)}
    for chunk in chunks(ingested.contests):
        yield chunk, {}
        for _, tables in guarded(chunk, lambda contests: stages.rank(contests, stages.tally(contests), run_id)):
            yield [], tables


def until_done(ingested: Ingested, count: Callable[[Ingested], Value]) -> tuple[Value, Ingested]:
    """Count a batch. If a source fails, start again without it, since some of its tables may be written."""
    while True:
        try:
            return count(ingested), ingested
        except SourcesFailedError as failure:
            ingested = ingested.without(failure.refusals)
