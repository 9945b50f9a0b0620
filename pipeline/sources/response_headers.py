"""Read what a response's headers say. A header that makes no sense counts as absent."""

import email.message
import email.utils
import re
from datetime import UTC, datetime

import httpx

_CONDITIONS = {"etag": "if-none-match", "last-modified": "if-modified-since"}


def _parameter(headers: httpx.Headers, header: str, name: str) -> str:
    """Return a header's parameter, or nothing. The encoded form `name*` wins over the plain one."""
    message = email.message.Message()
    try:
        message[header] = headers.get(header, "")
        values = [value for key, value in message.get_params([], header) if key.lower() == name]
        encoded = [value for value in values if isinstance(value, tuple)]
        return email.utils.collapse_rfc2231_value((encoded or values or [""])[0])
    except (TypeError, ValueError):
        return ""


def file_name(headers: httpx.Headers) -> str:
    """Return the name in Content-Disposition without its folders, or nothing."""
    path = _parameter(headers, "content-disposition", "filename")
    return re.split(r"[/\\]", path)[-1].strip()


def charset(headers: httpx.Headers) -> str | None:
    """Return the charset in Content-Type."""
    return _parameter(headers, "content-type", "charset").lower() or None


def conditions(headers: httpx.Headers) -> dict[str, str]:
    """Return the request headers that ask whether this response is still current, if they can be sent back."""
    values = {condition: headers.get(validator, "") for validator, condition in _CONDITIONS.items()}
    return {condition: value for condition, value in values.items() if re.fullmatch("[ -~]+", value)}


def is_framed(headers: httpx.Headers) -> bool:
    """Tell whether the body has a length or chunks. Without them, a broken connection looks like its end."""
    return "content-length" in headers or "chunked" in headers.get("transfer-encoding", "").lower()


def _date(text: str) -> datetime | None:
    try:
        date = email.utils.parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return date if date.tzinfo else date.replace(tzinfo=UTC)


def retry_after(headers: httpx.Headers) -> float:
    """Return the seconds that Retry-After asks to wait. A date is held against the server's own clock."""
    value = headers.get("retry-after", "")
    if value.isdecimal():
        return float(value)
    then = _date(value)
    if then is None:
        return 0
    now = _date(headers.get("date", "")) or datetime.now(UTC)
    return (then - now).total_seconds()
