"""All that beatpath uses of Prefect beyond its public API. Any release of Prefect may move or change these."""

from typing import Any

MISSING_STATUS = 3  # the exit status of a server process that could not find them


class InternalsMissingError(Exception):
    """This release of Prefect lacks something that the launcher needs."""


def create_server_app(*, embedded: bool) -> Any:
    """Return Prefect's server as an ASGI application."""
    try:
        from prefect.server.api.server import create_app

        return create_app(ephemeral=embedded, final=True)
    except (ImportError, AttributeError, TypeError) as error:
        raise InternalsMissingError(str(error)) from error


def is_cancelled_by_shutdown(state: Any) -> bool:
    """Tell whether a stopping runner cancelled a run. If its message changes, the run counts as cancelled by a user."""
    return bool(state and state.is_cancelled() and state.message == "Runner is shutting down.")


def is_refusal_of_size(error: Exception) -> bool:
    """Tell whether a server found parameters too large. If its message changes, the error is shown as it is."""
    return "parameters must be less than" in str(error)


def flush_records(seconds: float) -> None:
    """Send the events and logs that are still queued. If that cannot be done, Prefect sends them at exit."""
    try:
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker

        EventsWorker.drain_all(timeout=seconds)
        APILogWorker.drain_all(timeout=seconds)
    except (ImportError, AttributeError, TypeError):
        return
