"""A Prefect flow that stores no credentials, and starts a server if it needs one."""

from collections.abc import Iterator
from typing import Any, ParamSpec, cast

from prefect import Flow

from beatpath.flows.local_server.launcher import embedded_server
from beatpath.flows.private_parameters import without_voters
from beatpath.flows.stored_parameters import abridged
from beatpath.pipeline.run.frames_in import is_frame
from beatpath.pipeline.run.summary import Summary
from beatpath.pipeline.sources.urls import redacted

Parameters = ParamSpec("Parameters")


def _without_credentials(value: Any) -> Any:
    if isinstance(value, list):
        return [_without_credentials(item) for item in value]
    return redacted(value) if isinstance(value, str) else value


def _without_frames(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_without_frames(item) for item in value]
    return f"<{type(value).__name__}>" if is_frame(value) else value


def _expanded(value: Any) -> Any:
    """Turn a generator, such as that of `Path.glob`, into a list. Prefect would use it up before the flow saw it."""
    return list(value) if isinstance(value, Iterator) and not is_frame(value) else value


class RankingFlow(Flow[Parameters, Summary]):
    """The class of `rank_contests`."""

    def validate_parameters(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """Drop the form's empty fields. beatpath checks the rest itself, and names the nearest right option."""
        as_object = parameters.get("options") or {}
        return {name: value for name, value in parameters.items() if value is not None and name not in as_object}

    def serialize_parameters(self, parameters: dict[str, Any]) -> dict[str, Any]:
        """Return the record of a call. The flow itself gets the arguments as they were passed."""
        stored = super().serialize_parameters({name: _without_frames(value) for name, value in parameters.items()})
        shown = {name: _without_credentials(value) for name, value in stored.items() if value is not None}
        return abridged(without_voters(shown))

    def with_options(self, **changes: Any) -> "RankingFlow[Parameters]":
        changed = super().with_options(**changes)
        changed.__class__ = RankingFlow  # Prefect builds a plain Flow
        return cast(RankingFlow[Parameters], changed)

    def __call__(self, *arguments: Parameters.args, **keywords: Parameters.kwargs) -> Summary:  # type: ignore[override]
        call: Any = super().__call__
        named = {name: _expanded(value) for name, value in keywords.items()}
        with embedded_server():
            return cast(Summary, call(*map(_expanded, arguments), **named))
