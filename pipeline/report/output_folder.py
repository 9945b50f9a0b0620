"""Build a site beside its folder and swap the two, so that nobody sees half of one."""

import contextlib
import ctypes
import json
import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import filelock
import xxhash

from ..core.errors import UsageError
from ..sources.data_files import OUTPUT_MARKER

INDEX, PAGES = "index.html", "contests"
_CURRENT_FOLDER, _EXCHANGE = -100, 2  # AT_FDCWD; RENAME_EXCHANGE on Linux and RENAME_SWAP on macOS


class Draft(NamedTuple):
    """A site that is being written."""

    folder: Path
    carry_over: Callable[[str], bool]  # keeps a page of the present site if it is current, and tells whether it did


def _is_incidental(path: Path) -> bool:
    return path.name.startswith(".") and path.name != OUTPUT_MARKER


def existing_pages(output: Path) -> dict[str, str]:
    """Return what each page of an earlier report was made from. Any other full folder is refused."""
    if not output.exists() or (output.is_dir() and all(map(_is_incidental, output.iterdir()))):
        return {}
    try:
        return dict(json.loads((output / OUTPUT_MARKER).read_text())["pages"])
    except (OSError, ValueError, KeyError, TypeError):
        raise UsageError(f"{output} is neither empty nor a beatpath report. Choose another folder") from None


def link_or_copy(source: str | Path, target: str | Path) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)


def _exchange(one: Path, other: Path) -> bool:
    """Swap two folders in one step, where the system can."""
    system = ctypes.CDLL(None) if os.name == "posix" else None
    if system is not None and hasattr(system, "renameat2"):
        return not system.renameat2(_CURRENT_FOLDER, bytes(one), _CURRENT_FOLDER, bytes(other), _EXCHANGE)
    return (
        system is not None
        and hasattr(system, "renamex_np")
        and not system.renamex_np(bytes(one), bytes(other), _EXCHANGE)
    )


def _put_in_place(site: Path, output: Path, old: Path) -> None:
    if not output.exists():
        site.rename(output)
        return
    ours = (INDEX, PAGES, OUTPUT_MARKER)  # anything else, such as a CNAME file, is the user's and stays
    shutil.copytree(
        output, site, True, lambda folder, _: ours if Path(folder) == output else (), link_or_copy, dirs_exist_ok=True
    )
    if not _exchange(site, output):
        output.rename(old)
        site.rename(output)


@contextlib.contextmanager
def replacing_folder(output: Path, pages: dict[str, str]) -> Iterator[Draft]:
    """Yield an empty site. If all goes well, it takes the present one's place."""
    site, old = (output.with_name(f".{output.name}.{suffix}") for suffix in ("next", "old"))
    with filelock.FileLock(Path(tempfile.gettempdir()) / f"beatpath-{xxhash.xxh3_64_hexdigest(bytes(output))}.lock"):
        if old.exists() and not output.exists():  # a run died between the two renames
            old.rename(output)
        earlier = existing_pages(output)

        def carry_over(name: str) -> bool:
            is_current = earlier.get(name) == pages[name] and (output / PAGES / name).is_file()
            if is_current:
                link_or_copy(output / PAGES / name, site / PAGES / name)
            return is_current

        try:
            for leftover in (site, old):
                shutil.rmtree(leftover, ignore_errors=True)
            (site / PAGES).mkdir(parents=True)
            (site / OUTPUT_MARKER).write_text(json.dumps({"pages": pages}))
            yield Draft(site, carry_over)
            _put_in_place(site, output, old)
        finally:
            for leftover in (site, old) if output.exists() else (site,):
                shutil.rmtree(leftover, ignore_errors=True)
