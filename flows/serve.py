"""Serve the flow on a schedule."""

import asyncio
import contextlib
import datetime
import logging
import re
import signal
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import xxhash
from prefect.client.schemas.schedules import CronSchedule, IntervalSchedule
from prefect.runner import Runner
from prefect.settings import get_current_settings
from prefect.types.entrypoint import EntrypointType
from pydantic import ValidationError

from beatpath.flows.flow import rank_contests
from beatpath.flows.local_server import launcher
from beatpath.flows.local_server.prefect_internals import InternalsMissingError
from beatpath.pipeline.core.errors import ServerError, UsageError
from beatpath.pipeline.core.text import quoted

_SECONDS = {"": 1, "s": 1, "m": 60, "h": 3600, "d": 86400, "w": 604800}

_log = logging.getLogger("beatpath")


def make_schedule(settings: Mapping[str, str]) -> CronSchedule | IntervalSchedule:
    """Check `cron` or `interval`, and `timezone`."""
    if ("cron" in settings) == ("interval" in settings):
        raise UsageError('give one schedule: --cron "0 6 * * 1" or --interval 1h, or [schedule] in beatpath.toml')
    timezone = settings.get("timezone", "UTC")
    try:
        if "cron" in settings:
            return CronSchedule(cron=settings["cron"], timezone=timezone)
        found = re.fullmatch(r"(\d{1,7}(?:\.\d+)?) ?([smhdw]?)", settings["interval"].strip())
        if not found or not float(found[1]):
            raise UsageError(f"{quoted(settings['interval'])} is not an interval like 90, 15m, 6h or 1d")
        return IntervalSchedule(
            interval=datetime.timedelta(seconds=float(found[1]) * _SECONDS[found[2]]), timezone=timezone
        )
    except ValidationError as error:
        if "timezone" in str(error.errors()[0]).lower():
            raise UsageError(f"{quoted(timezone)} is not a time zone like Europe/Berlin") from None
        raise UsageError(f'{quoted(settings.get("cron", ""))} is not a cron line like "0 6 * * 1"') from None


def _deployment_name(warehouse: Path) -> str:
    """One deployment to a warehouse, so that two leagues on one server do not replace each other."""
    return re.sub(r"[^\w-]+", "-", f"{warehouse.parent.name}-{xxhash.xxh32_hexdigest(bytes(warehouse))}").strip("-")


async def _run_until_stopped(runner: Runner) -> None:
    # Prefect's runner stops in good order on SIGTERM, so Ctrl-C takes the same way.
    previous = signal.signal(signal.SIGINT, runner.handle_sigterm)
    try:
        await runner.start()
    finally:
        signal.signal(signal.SIGINT, previous)


def serve(parameters: dict[str, Any], warehouse: Path, schedule: CronSchedule | IntervalSchedule, port: int) -> None:
    """Run the flow with these parameters on the schedule, one run at a time, until a signal stops it."""
    with contextlib.ExitStack() as stack:
        if launcher.is_configured():
            launcher.check_reachable()
            address = get_current_settings().ui_url
        else:
            _log.warning("No Prefect server is configured, so one is starting. That takes up to 30 seconds.")
            try:
                address = stack.enter_context(launcher.local_server(port, embedded=False))
            except InternalsMissingError:  # schedules never fire on Prefect's embedded server
                raise ServerError(
                    "beatpath cannot start a server with this release of Prefect. "
                    "Run `prefect server start`, and set PREFECT_API_URL to the address that it prints"
                ) from None
        name = _deployment_name(warehouse)
        runner = Runner(name=name, limit=1)
        runner.add_flow(
            rank_contests,
            name=name,
            schedules=[schedule],
            parameters=parameters,
            description=f"Ranks contests into {warehouse}.",
            enforce_parameter_schema=False,
            entrypoint_type=EntrypointType.MODULE_PATH,
        )
        when = (
            f"on {schedule.cron} ({schedule.timezone})"
            if isinstance(schedule, CronSchedule)
            else f"every {schedule.interval}"
        )
        _log.warning("Serving %s/%s %s. Prefect's UI: %s\nStop with Ctrl-C.", rank_contests.name, name, when, address)
        asyncio.run(_run_until_stopped(runner))
