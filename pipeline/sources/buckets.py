"""List and download the objects of S3, Google Cloud Storage and Azure."""

import contextlib
import fnmatch
import glob
import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ..core import limits
from ..core.errors import AccessError
from ..core.extras import import_extra
from ..core.text import shortened
from .copies import replacing
from .fingerprints import file_digest

_EXTRAS = {"s3": "s3", "gs": "gcs", "az": "azure"}
_URL = re.compile(r"(?s)(?P<scheme>s3|gs|az)://(?P<bucket>[^/]*)/?(?P<key>.*)")
_RETRIES = {"max_retries": 3}


def is_in_bucket(location: str) -> bool:
    return bool(_URL.match(location))


class Stored(NamedTuple):
    """An object. Its `version` changes when its content does."""

    key: str
    size: int
    version: str


def _s3_settings() -> dict[str, Any]:
    """obstore reads the environment. What it lacks is AWS's files of profiles, which boto3 reads."""
    settings: dict[str, Any] = {}
    files = {"AWS_SHARED_CREDENTIALS_FILE": "~/.aws/credentials", "AWS_CONFIG_FILE": "~/.aws/config"}
    has_profiles = any(Path(os.environ.get(name, usual)).expanduser().is_file() for name, usual in files.items())
    endpoint = (
        os.environ.get("AWS_ENDPOINT_URL_S3") or os.environ.get("AWS_ENDPOINT_URL") or os.environ.get("AWS_ENDPOINT")
    )
    if has_profiles and not os.environ.keys() & {"AWS_ACCESS_KEY_ID", "AWS_SKIP_SIGNATURE"}:
        session = import_extra("boto3", "s3").Session()
        settings["credential_provider"] = import_extra("obstore.auth.boto3", "s3").Boto3CredentialProvider(session)
        endpoint = endpoint or session._session.get_scoped_config().get("endpoint_url")
    if endpoint:
        settings |= {"endpoint": endpoint, "client_options": {"allow_http": endpoint.startswith("http://")}}
    return settings


def _cause(error: Exception) -> str:
    """Keep the gist of a store's answer. The rest can repeat the request, with its session token."""
    text = str(error)
    if answer := re.search(r"<Code>(\w+)</Code>(?:\s*<Message>([^<]*))?", text):
        return f"the store answered {answer[1]}" + (f": {answer[2].rstrip('.')}" if answer[2] else "")
    return shortened(re.sub(r"\?\S*", "", text.partition("\n")[0]), 300)


@contextlib.contextmanager
def reaching() -> Iterator[None]:
    """Turn any failure of a store, or of a provider of credentials, into an AccessError."""
    try:
        yield
    except AccessError:
        raise
    except Exception as error:  # they share no class
        raise AccessError(_cause(error)) from None


class Bucket:
    """The bucket of a URL. `key` is the rest of the URL, which may be a prefix or a glob."""

    def __init__(self, url: str) -> None:
        parts = _URL.fullmatch(url)
        if parts is None or not re.fullmatch(r"[\w.-]+", parts["bucket"]):
            raise AccessError("the URL needs a bucket's name, and no credentials. Those come from the environment")
        self.root, self.key = f"{parts['scheme']}://{parts['bucket']}/", parts["key"]
        stores = import_extra("obstore.store", _EXTRAS[parts["scheme"]])
        with reaching():
            settings = _s3_settings() if parts["scheme"] == "s3" else {}
            self.store = stores.from_url(self.root, retry_config=_RETRIES, **settings)

    def under(self, prefix: str) -> list[Stored]:
        """List all that lies under a folder, page by page."""
        with reaching():
            found = [_stored(meta) for page in self.store.list(prefix or None) for meta in page]
        return sorted(each for each in found if each.key != prefix.rstrip("/"))

    def at(self, key: str) -> Stored | None:
        """Return the object of this very key, if there is one."""
        with reaching():
            try:
                return _stored(self.store.head(key))
            except FileNotFoundError:
                return None

    def download(self, stored: Stored, copy: Path) -> None:
        """Bring a copy up to date, or raise AccessError."""
        record = copy.with_name("version.json")
        with contextlib.suppress(OSError, ValueError):
            if json.loads(record.read_text()) == [stored.version, file_digest(copy)]:
                return
        if stored.size > limits.UNPACKED_BYTES:
            raise AccessError(f"it holds more than {limits.size_text(limits.UNPACKED_BYTES)}, the limit")
        with reaching(), replacing(copy) as partial, partial.open("wb") as stream:
            answer = self.store.get(stored.key)
            version = _stored(answer.meta).version
            stream.writelines(answer.stream())
        record.write_text(json.dumps([version, file_digest(copy)]))


def _stored(meta: dict[str, Any]) -> Stored:
    tag = str(meta["e_tag"] or meta["last_modified"]).strip('"')
    return Stored(meta["path"], meta["size"], f"{tag} {meta['size']}")


def fixed_prefix(key: str) -> str:
    """Return the folder in which a key, a prefix or a glob is sought, with its slash."""
    if glob.has_magic(key):
        key = re.split(r"[*?[]", key)[0].rpartition("/")[0]
    return f"{key.rstrip('/')}/".lstrip("/")


def matches(key: str, pattern: str) -> bool:
    """Match as a glob on disk does: `*` stays within a folder, `**` does not, and a folder stands for all in it."""

    def match(names: list[str], parts: list[str]) -> bool:
        if not parts:
            return True
        if parts[0] == "**":
            return any(match(names[skipped:], parts[1:]) for skipped in range(len(names)))
        return bool(names) and fnmatch.fnmatchcase(names[0], parts[0]) and match(names[1:], parts[1:])

    return match(key.split("/"), [part for part in pattern.split("/") if part])
