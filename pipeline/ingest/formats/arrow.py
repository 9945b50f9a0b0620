"""Arrow IPC, as a file or a stream; Feather is the same. Messages give a row's number, from 1, as its line."""

import pyarrow as pa

from ...core.errors import first_line
from ..context import Context
from .arrow_types import polars_frame
from .sheet import Sheet, frame_sheet

_END_OF_STREAM = b"\xff\xff\xff\xff\0\0\0\0"


def read(context: Context) -> list[Sheet]:
    """Return the table."""
    data = context.file.whole()
    is_file = data.startswith(b"ARROW1")
    try:
        table = (pa.ipc.open_file if is_file else pa.ipc.open_stream)(pa.py_buffer(data)).read_all()
        table.validate(full=True)
        frame = polars_frame(table)
    except (pa.ArrowException, OSError, UnicodeError) as error:
        raise context.error(f"it cannot be read as Arrow: {first_line(error)}") from None
    if not is_file and not data.endswith(_END_OF_STREAM):
        context.warn("format", "the stream lacks the mark of its end. Is it cut short?")
    return [frame_sheet(frame, context)]
