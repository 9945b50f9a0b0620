"""Work out what the findings of one source may quote when they are stored."""

from ..core.contest import Contest
from ..core.masking import masked, public_texts
from ..core.problems import Problem
from ..core.text import quoted
from ..ingest.read_source import Traces
from ..sources.files import Source


def masked_findings(problems: list[Problem], source: Source, traces: Traces, contests: list[Contest]) -> list[Problem]:
    """Mask the cell text in a source's findings, unless its `traces` show that it holds games."""
    has_games = any(trace.has_games for trace in traces.values())
    if not problems or not traces or (has_games and not any(contest.is_election for contest in contests)):
        return problems
    columns = [name for trace in traces.values() for name in trace.public_names]
    public = set(map(quoted, [*columns, *public_texts(source.options)]))
    # An entrant's name is public, but not that it stands on a certain line, or that they voted.
    with_entrants = public | {quoted(name) for contest in contests for name in [contest.name, *contest.entrants]}
    has_header = all(trace.has_public_header for trace in traces.values())
    return [
        masked(each, public if each.line or each.code == "repeated" else with_entrants, has_public_header=has_header)
        for each in problems
    ]
