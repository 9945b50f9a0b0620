"""The sizes past which input is refused. Each is far above real use and is checked before allocating."""

ENTRANTS = 20_000  # in one contest; the matrices then take about 6 GB
COLUMNS = 50_000
LINE_BYTES = 4 * 2**20
UNPACKED_BYTES = 2 * 2**30  # of a .gz file, a .zip archive, a workbook or a download
RECORD_BYTES = 256 * 2**30  # of the cast vote records in a .zip archive, which are streamed
WHOLE_FILE_BYTES = 2**30  # of a format that is parsed in one piece, or of one record of a streamed one
SHEET_CELLS = 100_000_000  # in the rectangle that holds a sheet's cells
COUNTED_GAMES = 50_000_000  # that a `count` column may stand for
SEASON_GAMES = 2**31 - 1  # in a season of combined files; `standings` counts games in 32 bits
COMMITTEES = 2_000_000  # of Schulze STV; they take about a minute
SUPPORTS = 250_000_000  # committees × candidates, at 8 bytes each
SUBSETS = 2**24  # the sets of candidates that a proportional method walks for one challenger
VALUE_LENGTH = 400  # a longer cell is no number, mark, score or date. Their patterns take quadratic time
JSON_DEPTH = 64  # and of XML
NUMBER = 10**15  # a count, weight or score; floats hold every whole number up to here


def size_text(size: int) -> str:
    """Return a limit in bytes as people write it."""
    return f"{size / 2**30:g} GiB" if size >= 2**30 else f"{size / 2**20:g} MiB"
