"""Find merged cells, hidden rows, errors, formulas without values and long numbers in an ods file.

As for xlsx, the XML is searched a block at a time, and no entity is ever expanded. Only rows that may hold
something of interest are cut into cells.
"""

import itertools
import zipfile

import polars as pl

from ...core import limits
from ..context import Context
from .worksheet import AFTER_CDATA, NOT_AVAILABLE, NOT_STORED, Area, Markup, matching, xml_blocks

# From the start of a row or cell to the name of one of its own attributes. Text and quoted values cannot match.
_ATTRIBUTE = r"""^(?:[^>"']|"[^"]*"|'[^']*')*?"""
_LONG_NUMBER = r"""office:value=["'](-?(?:[0-9]*\.[0-9]{10,}|[0-9.]+[eE]-)[0-9eE+-]*)"""
_HIDDEN = r"""visibility=["'](?:collapse|filter)"""
_SPANS = r"""-spanned=["'](?:[2-9]|1[0-9])"""
_MARKED_AS_ERROR = r"""["']error["']"""
_ERROR_TEXT = r"^(?:#[A-Z/0]+[!?]|#N/A|Err:[0-9]+)$"
# The usual programs follow a formula with its type and value, and then with its text.
_ODD_FORMULA = r"""formula=(?:'|"[^"]*"(?:\s*>|\s+[^o\s]|[^>]*(?:/>|>\s*<[^t])))"""
_MAY_BE_FAULTY = [_MARKED_AS_ERROR, _ODD_FORMULA, ">#", ">Err:"]
_OF_INTEREST = [_SPANS, r"\.[0-9]{10}", r"[0-9][eE]-[0-9]", *_MAY_BE_FAULTY]
# Plain words are searched for several times as fast, and most blocks have none of these.
_FIRST_SCREENS = ["spanned|error|formula|collapse|filter|>#|>Err:", r"\.[0-9]{10}", "[0-9][eE]-"]
_ROW_START, _ROW_TAG = "<table:table-row", b"table-row"
_SHEET_MARK = "-sheet"

_XML = pl.col("xml")
_IS_OF_INTEREST = _XML.str.contains("|".join(_OF_INTEREST))


def _has(attribute: str) -> pl.Expr:
    """Tell whether a row or cell has an attribute that matches a pattern."""
    return _XML.str.contains(_ATTRIBUTE + attribute)


def _count(attribute: str) -> pl.Expr:
    """Return a row's or cell's attribute, which is 1 if it is not given."""
    mentions = pl.when(_XML.str.contains(attribute, literal=True)).then(_XML)  # a word is much quicker to find
    return mentions.str.extract(rf"""{_ATTRIBUTE}{attribute}=["']([0-9]{{1,9}})""").cast(pl.Int64).fill_null(1)


def _blocks_of_interest(package: zipfile.ZipFile, context: Context) -> int:
    """Count the blocks up to the last that may hold something of interest. Mostly there is none, or only a title."""
    count = 0
    with package.open("content.xml") as xml:
        for number, block in enumerate(xml_blocks(xml, _ROW_TAG), 1):
            if matching(block, _FIRST_SCREENS) and matching(block, [_HIDDEN, *_OF_INTEREST]):
                count = number
            if AFTER_CDATA in block:  # fastexcel drops it
                context.warn("format", "its text in CDATA sections was not read. Save it in a spreadsheet program")
    return count


def _rows(package: zipfile.ZipFile, n_blocks: int) -> pl.DataFrame:
    """Return each run of equal rows: its `sheet`, first `row`, `height`, and its `xml` if that is of interest."""
    marked = _XML.str.replace_all(r"<table:table\s", f"{_ROW_START}{_SHEET_MARK} ")
    pieces = marked.str.split(_ROW_START).list.slice(1)
    is_row = _XML.str.contains(r"^[\s/>]")  # and neither a sheet nor a group of rows
    frames = []
    with package.open("content.xml") as xml:
        for block in itertools.islice(xml_blocks(xml, _ROW_TAG), n_blocks):
            rows = pl.DataFrame({"xml": [block]}).select(pieces).explode("xml").drop_nulls()
            frames.append(
                rows.select(
                    starts_sheet=_XML.str.starts_with(_SHEET_MARK) & _has("table:name="),
                    height=_count("number-rows-repeated") * is_row,
                    is_hidden=is_row & _has(_HIDDEN),
                    xml=pl.when(is_row & _IS_OF_INTEREST).then(_XML),
                )
            )
    rows = pl.concat(frames).with_columns(sheet=pl.col("starts_sheet").cum_sum().cast(pl.Int64) - 1)
    return rows.with_columns(row=pl.col("height").cum_sum().over("sheet") - pl.col("height"))


def _cells(rows: pl.DataFrame) -> pl.DataFrame:
    """Return each run of equal cells that is of interest, with its first `column` and its `width`."""
    uncovered = _XML.str.replace_all("<table:covered-table-cell", "<table:table-cell", literal=True)
    cells = rows.drop_nulls("xml").with_columns(uncovered.str.split("<table:table-cell").list.slice(1))
    cells = cells.explode("xml").drop_nulls("xml").with_columns(width=_count("number-columns-repeated"))
    cells = cells.with_columns(column=pl.col("width").cum_sum().over("sheet", "row") - pl.col("width"))
    return cells.filter(_IS_OF_INTEREST)


def _fault() -> pl.Expr:
    text = _XML.str.extract(r"<text:p(?:\s[^>]*)?>(?:<text:[^>]*>)*([^<]*)").str.strip_chars().fill_null("")
    has_formula = _has("table:formula=")
    is_error = _has(f"value-type={_MARKED_AS_ERROR}") | (has_formula & text.str.contains(_ERROR_TEXT))
    has_value = _has(r"office:(?:string-|date-|time-|boolean-)?value=")
    has_text = _XML.str.contains("<text:p", literal=True)
    # LibreOffice gives no type to a formula whose value is the empty text.
    is_text = has_text & (_has("""office:value-type=["']string""") | (text == ""))
    return (
        pl.when(is_error)
        .then(text.replace({"": "#ERROR", "#N/A": NOT_AVAILABLE, "#NV": NOT_AVAILABLE}))
        .when(has_formula & ~has_value & ~is_text)
        .then(pl.lit(NOT_STORED))
    )


def _single_cells(runs: pl.DataFrame, value: str, context: Context) -> pl.DataFrame:
    """Expand the runs that have a `value` into a row for each cell."""
    runs = runs.drop_nulls(value)
    if (runs["width"].cast(pl.Float64) * runs["height"]).sum() > limits.SHEET_CELLS:
        raise context.error(f"a sheet has more than {limits.SHEET_CELLS:,} cells, the limit", code="too-large")
    for start, length in (("row", "height"), ("column", "width")):
        runs = runs.with_columns(pl.int_ranges(start, pl.col(start) + pl.col(length)).alias(start)).explode(start)
    return runs.select("row", "column", value).drop_nulls()


def ods_markup(package: zipfile.ZipFile, context: Context) -> list[Markup]:
    """Return the sheets' markup in their order. The last ones are left out if they have none."""
    if not (n_blocks := _blocks_of_interest(package, context)):
        return []
    rows = _rows(package, n_blocks)
    markups = [Markup() for _ in range(int(rows["starts_sheet"].sum()))]
    rows = rows.filter(pl.col("sheet") >= 0)
    for sheet, row, height in rows.filter("is_hidden").select("sheet", "row", "height").iter_rows():
        markups[sheet].hidden_rows.append(range(row, row + height))
    if rows["xml"].null_count() == len(rows):
        return markups
    for (sheet,), runs in _cells(rows).partition_by("sheet", as_dict=True).items():
        markup = markups[sheet]
        if len(suspects := runs.filter(_XML.str.contains("|".join(_MAY_BE_FAULTY)))):
            without_comments = _XML.str.replace(r"(?s)<office:annotation.*</office:annotation>", "")
            faults = suspects.with_columns(without_comments).with_columns(fault=_fault())
            markup.faults = _single_cells(faults, "fault", context)
        number = _XML.str.extract(_ATTRIBUTE + _LONG_NUMBER).cast(pl.Float64, strict=False)
        markup.numbers = _single_cells(runs.with_columns(number=number), "number", context)
        merged = runs.filter(_has(_SPANS)).select(
            "row",
            "column",
            "height",
            bottom=pl.col("row") + _count("number-rows-spanned"),
            right=pl.col("column") + _count("number-columns-spanned"),
        )
        for top, left, height, bottom, right in merged.iter_rows():
            # A repeated row repeats its merged cells, and filling them is the same as filling one tall range.
            markup.merged.append(Area(top, left, max(bottom, top + height), right))
    return markups
