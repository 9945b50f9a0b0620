"""Recognise URLs, and keep their credentials out of names, tables and logs."""

import re

import xxhash

_URL = re.compile(r"https?://", re.IGNORECASE)
# The second form is a password with a slash in it, told from `host:port/` by not being a number.
_USER = re.compile(r"(?i)(://)(?:[^/]*|[^/:@\[]*:(?!\d+/)\S*)@")
_SECRET_WORD = r"token|key|secret|password|passwd|pass|pwd|pw|appid|auth|authorization|sig|signature|credentials?|jwt"
_SECRET_VALUE = re.compile(rf"(?i)([?&;][^=&;#\s]*(?:{_SECRET_WORD})(?:[_-]?id)?=)[^&;#\s]*")


def is_url(location: str) -> bool:
    return bool(_URL.match(location))


def is_in_bucket(location: str) -> bool:
    return location.startswith(("s3://", "gs://", "az://"))


def is_remote(origin: str) -> bool:
    """Tell whether an origin is no path on disk: a URL, an object, a query, a frame or standard input."""
    return "://" in origin


def without_secrets(text: str) -> str:
    """Redact any text, even one whose URLs are relative."""
    return _SECRET_VALUE.sub(r"\1***", _USER.sub(r"\1", text))


def redacted(text: str) -> str:
    """Remove `user:password@` from a URL, and the values of parameters such as `token` and `api_key`."""
    return without_secrets(text) if "://" in text else text


def cache_name(label: str) -> str:
    """Name the folder that holds the copy of a URL, given in its redacted form."""
    return xxhash.xxh3_64_hexdigest(label.encode())
