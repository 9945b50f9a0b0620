"""`beatpath explain`."""

import argparse
import dataclasses

import beatpath
from beatpath.cli.arguments import warehouse_of
from beatpath.cli.output.export import as_json
from beatpath.pipeline.analysis.explain import Link
from beatpath.pipeline.analysis.explanation_text import explanation_text


def _written_out(links: list[Link]) -> list[Link]:
    """Give each link its games as a tuple, the only sequence besides a list that `asdict` looks into."""
    return [dataclasses.replace(link, games=tuple(link.games)) for link in links]


def main(arguments: argparse.Namespace) -> int:
    why = beatpath.explain(arguments.contest, arguments.a, arguments.b, warehouse=warehouse_of(arguments))
    if arguments.format == "json":
        why = dataclasses.replace(why, links=_written_out(why.links), reverse_links=_written_out(why.reverse_links))
        why = dataclasses.replace(why, direct=why.direct and _written_out([why.direct])[0])
        print(as_json(dataclasses.asdict(why), indent=2))
        return 0
    print(explanation_text(why, with_dropped=arguments.a is None))
    return 0
