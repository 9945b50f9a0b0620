"""`beatpath report`."""

import argparse
from pathlib import Path

from beatpath.cli import terminal
from beatpath.cli.arguments import warehouse_of
from beatpath.pipeline.config import FILE_NAME, load_config
from beatpath.pipeline.report.folder import INDEX
from beatpath.pipeline.report.site import write_report
from beatpath.pipeline.text import counted, printable


def main(arguments: argparse.Namespace) -> int:
    configured = load_config(FILE_NAME).report if not arguments.output and Path(FILE_NAME).is_file() else None
    output = arguments.output or configured or Path("report")
    with terminal.progress_bar("Drawing") as progress:
        written = write_report(warehouse_of(arguments), output, arguments.contests, progress)
    print(printable(f"Wrote a report on {counted(written, 'contest')}. Open {output / INDEX}"))
    return 0
