"""Put a site into a bucket. The index is written last, so that it never links to a page that is not there."""

import contextlib
import json
import tempfile
from collections.abc import Iterator
from pathlib import Path

from ..core.errors import AccessError, UsageError, WarehouseError
from ..core.parallel import in_parallel
from ..sources.buckets import AT_ONCE, Bucket, fixed_prefix
from ..sources.data_files import OUTPUT_MARKER
from .output_folder import INDEX, PAGES, Draft

_TYPES = {".html": "text/html; charset=utf-8", ".csv": "text/csv; charset=utf-8", "": "application/json"}
_OTHER_TYPE = "text/plain; charset=utf-8"


class _BucketSite:
    def __init__(self, url: str, draft: Path) -> None:
        self._bucket, self._draft = Bucket(url), draft
        self._prefix = fixed_prefix(self._bucket.key)
        self._present = {each.key.removeprefix(self._prefix) for each in self._bucket.under(self._prefix)}
        self._earlier: dict[str, str] = {}
        self._carried: dict[str, str] = {}
        if any(name == OUTPUT_MARKER or not name.startswith(".") for name in self._present):
            self._bucket.download(self._prefix + OUTPUT_MARKER, draft / OUTPUT_MARKER)
            try:
                self._earlier = dict(json.loads((draft / OUTPUT_MARKER).read_text())["pages"])
            except (OSError, ValueError, KeyError, TypeError):
                raise UsageError(f"{url} is neither empty nor a beatpath report. Choose another prefix") from None

    def carry_over(self, name: str, version: str) -> bool:
        if self._earlier.get(name) == version and f"{PAGES}/{name}" in self._present:
            self._carried[name] = version
        return name in self._carried

    def _upload(self, name: str) -> None:
        self._bucket.upload(self._prefix + name, self._draft / name, _TYPES.get(Path(name).suffix, _OTHER_TYPE))

    def _mark(self, pages: dict[str, str]) -> None:
        (self._draft / OUTPUT_MARKER).write_text(json.dumps({"pages": pages}))
        self._upload(OUTPUT_MARKER)

    def publish(self, pages: dict[str, str]) -> None:
        written = [f"{PAGES}/{path.name}" for path in (self._draft / PAGES).iterdir()]
        self._mark(self._carried)  # whenever this is cut short, the next report draws all other pages again
        list(in_parallel(self._upload, written, threads=AT_ONCE))
        self._mark(pages)
        self._upload(INDEX)
        current = {*written, *(f"{PAGES}/{name}" for name in self._carried)}
        for name in (name for name in self._present - current if name.startswith(f"{PAGES}/")):
            self._bucket.delete(self._prefix + name)


@contextlib.contextmanager
def replacing_objects(url: str, pages: dict[str, str]) -> Iterator[Draft]:
    """Yield an empty site on disk. If all goes well, its files replace those in the bucket."""
    try:
        with tempfile.TemporaryDirectory(prefix="beatpath-") as folder:
            Path(folder, PAGES).mkdir()
            site = _BucketSite(url, Path(folder))
            yield Draft(Path(folder), lambda name: site.carry_over(name, pages[name]))
            site.publish(pages)
    except AccessError as error:
        raise WarehouseError(f"the report cannot be written to {url}: {error}") from None
