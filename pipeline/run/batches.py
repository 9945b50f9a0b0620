"""Cut sources into batches, the units of work."""

from collections.abc import Iterable

from ..core.parallel import pack_by_size
from ..sources.files import Source

BATCH_BYTES = 4 * 2**20
_FILE_BYTES = 4096  # what opening a file costs, as so many bytes read


def batch_sources(sources: Iterable[Source]) -> list[list[Source]]:
    """Batch by size, so that memory depends on the batch and not on the corpus."""
    return pack_by_size(sources, lambda source: source.size + _FILE_BYTES, BATCH_BYTES)
