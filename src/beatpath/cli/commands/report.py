"""`beatpath report`."""

import argparse
from pathlib import Path

from beatpath.cli.arguments import config_of, warehouse_of
from beatpath.cli.output import terminal
from beatpath.pipeline.core.text import counted, printable
from beatpath.pipeline.report.output_folder import INDEX
from beatpath.pipeline.report.site import write_report
from beatpath.pipeline.run.config import load_config
from beatpath.pipeline.sources.locations import as_place


def main(arguments: argparse.Namespace) -> int:
    configured = load_config(config).report if (config := config_of(arguments)) else None
    output = (arguments.output and as_place(arguments.output)) or configured or Path("report")
    with terminal.progress_bar("Drawing") as progress:
        written = write_report(
            warehouse_of(arguments), output, arguments.contests, progress, with_ballots=arguments.ballots
        )
    print(printable(f"Wrote a report on {counted(written, 'contest')}. Open {output}/{INDEX}"))
    return 0
