"""The address of a database: its kind, its passwords, and the name under which it may be shown."""

import contextlib
import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal
from urllib.parse import quote, unquote

from ..core.errors import AccessError, first_line
from ..core.text import quoted
from .locations import expanded

Kind = Literal["postgresql", "sqlite", "duckdb"]

_PLACEHOLDER = re.compile(r"\$\{(?P<variable>\w+)\}|\{\{\s*prefect\.blocks\.secret\.(?P<block>[\w-]+)\s*\}\}")
# A password may hold any character, so it runs to the last @. But `host:5432/club?user=a@b` has none.
_POSTGRES = re.compile(
    r"(?is)postgres(?:ql)?(?:\+\w+)?://(?:(?P<user>[^:/]*?)(?::(?P<password>(?!\d+/[^@]*\?).*))?@)?"
    r"(?P<place>[^@?]*)(?:\?(?P<settings>.*))?"
)
_FILE_ENDINGS: dict[str, Kind] = {".sqlite": "sqlite", ".sqlite3": "sqlite", ".db": "sqlite", ".duckdb": "duckdb"}


@dataclass(frozen=True)
class Address:
    """`label` has no secret. `uri` is for a server's driver, and `path` is that of a file."""

    kind: Kind
    label: str
    path: Path = Path()
    uri: str = field(default="", repr=False)
    secrets: tuple[str, ...] = field(default=(), repr=False)

    def cause(self, error: BaseException) -> str:
        """Return a driver's message, without its codes and without any secret that it repeats."""
        text = str(error)
        for secret in sorted(self.secrets, key=len, reverse=True):
            text = text.replace(quote(secret, safe=""), "***").replace(secret, "***")
        if "file handle conflict" in text:
            return "this process has the file open already. Close that connection, or pass a relation as a frame"
        line = text.partition("\n")[0]
        return re.sub(r"^.*?\bERROR: +|^(?:[A-Z_]+: )?\[libpq\] (?:Failed to [\w ]+: )*", "", line).strip()


def _secret_block(name: str) -> str:
    from prefect.blocks.system import Secret  # only an address that names a block needs Prefect

    try:
        block: Secret[str] = Secret.load(name, _sync=True)  # type: ignore[assignment, call-arg]
    except Exception as error:  # whatever keeps the server from answering
        raise AccessError(f"the secret block {quoted(name)} cannot be loaded: {first_line(error)}") from None
    return str(block.get())


def _value(placeholder: re.Match[str]) -> str:
    if placeholder["block"]:
        return _secret_block(placeholder["block"])
    if placeholder["variable"] not in os.environ:
        raise AccessError(f"the environment variable {placeholder['variable']} is not set")
    return os.environ[placeholder["variable"]]


def has_placeholders(text: str) -> bool:
    return bool(_PLACEHOLDER.search(text))


def filled_in(template: str) -> str:
    """Replace `${NAME}` and `{{ prefect.blocks.secret.NAME }}`. A value within a URL's credentials is escaped."""

    def fill(placeholder: re.Match[str]) -> str:
        before, after = template[: placeholder.start()], template[placeholder.end() :]
        is_credential = "://" in before and ("@" in after or before.endswith("="))
        return quote(_value(placeholder), safe="") if is_credential else _value(placeholder)

    return _PLACEHOLDER.sub(fill, template)


def _server(parts: re.Match[str]) -> Address:
    password, settings = unquote(parts["password"] or ""), parts["settings"] or ""
    account = quote(unquote(parts["user"] or ""), safe="") + (f":{quote(password, safe='')}" if password else "")
    if "connect_timeout" not in settings and "PGCONNECT_TIMEOUT" not in os.environ:
        settings = f"connect_timeout=30&{settings}".rstrip("&")
    settings = f"{settings}&client_encoding=UTF8".lstrip("&")  # the driver takes all text for that
    uri = f"postgresql://{account}{'@' if account else ''}{parts['place']}?{settings}"
    secrets = [password, *map(unquote, re.findall(r"password=([^&]*)", settings))]
    return Address("postgresql", f"postgresql://{parts['place']}", uri=uri, secrets=tuple(filter(None, secrets)))


def _is_duckdb(path: Path) -> bool:
    """Tell a DuckDB file by its content, since many end in .db too."""
    with contextlib.suppress(OSError), path.open("rb") as stream:
        return stream.read(12)[8:] == b"DUCK"
    return False


def database_address(text: str, folder: Path) -> Address | None:
    """Return the database that a text without placeholders names, if it names one. Paths are from `folder`."""
    if parts := _POSTGRES.fullmatch(text):
        return _server(parts)
    scheme, has_scheme, rest = text.partition(":///")
    kind = _FILE_ENDINGS.get(f".{scheme.lower()}" if has_scheme else Path(text).suffix.lower())
    if kind is None or (not has_scheme and "://" in text):
        return None
    path = folder / expanded(rest if has_scheme else text)
    return Address("duckdb" if not has_scheme and _is_duckdb(path) else kind, str(path), path)
