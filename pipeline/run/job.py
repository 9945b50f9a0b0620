"""What one run is asked to do, from arguments or from `beatpath.toml`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..core.errors import UsageError
from ..export.targets import Target
from ..report.output_folder import existing_pages
from ..sources.locations import Place, lies_in
from .config import choose_warehouse
from .inputs import Inputs, Location, Locations, make_inputs


@dataclass(frozen=True)
class Job:
    inputs: Inputs
    warehouse: Place
    prune: bool = False
    complete: bool = False  # the inputs are all that the warehouse should hold
    report: Place | None = None
    force: bool = False
    exports: Sequence[Target] = ()

    @property
    def base(self) -> Path:
        """The folder that source names are relative to: the warehouse's parent or, for a bucket, the project's."""
        if isinstance(self.warehouse, Path):
            return self.warehouse.resolve().parent
        return self.inputs.config.file.resolve().parent if self.inputs.config else Path.cwd()


def make_job(
    sources: Locations | None,
    warehouse: Location | None,
    config: Location | None,
    prune: bool,
    options: Mapping[str, Any],
    *,
    force: bool = False,
) -> Job:
    """Check a call. A config file that it follows also gives the warehouse, the report and the exports."""
    inputs = make_inputs(sources, config, options)
    if any(each.frame is not None and "combine" not in each.options for each in inputs.requests):
        raise UsageError('a frame needs a name to be stored under, as in combine="Spring league"')
    if inputs.config is None:
        return Job(inputs, choose_warehouse(warehouse or None, None), prune, force=force)
    folder, report = choose_warehouse(warehouse or inputs.config.warehouse, None), inputs.config.report
    if report:
        if lies_in(folder, report):
            raise UsageError("the warehouse cannot lie in the report's folder, which each run replaces")
        if isinstance(report, Path):
            existing_pages(report)  # refuses a folder of other things now, not after the count
    return Job(
        inputs, folder, prune, complete=sources is None, report=report, force=force, exports=inputs.config.exports
    )
