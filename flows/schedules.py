"""Read and describe the schedule of `serve`."""

import datetime
from collections.abc import Mapping

from prefect.client.schemas.responses import DeploymentResponse
from prefect.client.schemas.schedules import CronSchedule, IntervalSchedule
from pydantic import ValidationError

from beatpath.pipeline.core.durations import parse_duration
from beatpath.pipeline.core.errors import UsageError
from beatpath.pipeline.core.text import quoted

Schedule = CronSchedule | IntervalSchedule


def make_schedule(settings: Mapping[str, str]) -> Schedule:
    """Check `cron` or `interval`, and `timezone`."""
    if ("cron" in settings) == ("interval" in settings):
        raise UsageError('give one schedule: --cron "0 6 * * 1" or --interval 1h, or [schedule] in beatpath.toml')
    timezone = settings.get("timezone", "UTC")
    try:
        if "cron" in settings:
            return CronSchedule(cron=settings["cron"], timezone=timezone)
        return IntervalSchedule(
            interval=parse_duration(settings["interval"]),
            anchor_date=datetime.datetime.now(datetime.UTC),  # the server's later default would be due at once
            timezone=timezone,
        )
    except ValidationError as error:
        if "timezone" in str(error.errors()[0]).lower():
            raise UsageError(f"{quoted(timezone)} is not a time zone like Europe/Berlin") from None
        raise UsageError(f'{quoted(settings.get("cron", ""))} is not a cron line like "0 6 * * 1"') from None


def continued(schedule: Schedule, previous: DeploymentResponse) -> Schedule:
    """Count an unchanged interval from where it first began. Otherwise each restart would put off the next run."""
    if isinstance(schedule, CronSchedule):
        return schedule
    for stored in previous.schedules:
        old = stored.schedule
        if isinstance(old, IntervalSchedule) and old.interval == schedule.interval:
            return schedule.model_copy(update={"anchor_date": old.anchor_date})
    return schedule


def described(schedule: Schedule) -> str:
    if isinstance(schedule, CronSchedule):
        return f"on {schedule.cron} ({schedule.timezone})"
    return f"every {schedule.interval}"
