"""Find merged cells, hidden rows, formulas without values and long numbers in an xlsx file.

A sheet is searched a block at a time, because a parser that called Python for each cell would take several times as
long as reading the cells does. No entity is ever expanded. The screens may match any text, so what is taken for
markup must match from the `<` of its tag.
"""

import posixpath
import re
import string
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from xml.parsers import expat

import polars as pl

from ...core import limits
from ..context import Context
from .worksheet import NO_FAULTS, NO_NUMBERS, NOT_STORED, Area, Markup, cell_name, check_size, matching, xml_blocks

_PREFIX = r"(?:[A-Za-z0-9_.-]+:)?"
_CELL = rf"<{_PREFIX}c(?:\s[^>]*)?>\s*"
_FORMULA = rf"<{_PREFIX}f(?:\s[^>]*)?(?:/>|>[^<]*</{_PREFIX}f>)\s*"
_LONG_NUMBER = r"-?(?:[0-9]*\.[0-9]{10,}|[0-9.]+[eE]-)"
_VALUE = rf"<{_PREFIX}v(?:\s[^>]*)?"
_EMPTY_FORMULA_CELL = rf"{_CELL}{_FORMULA}(?:{_VALUE}/>|{_VALUE}></{_PREFIX}v>)?\s*</{_PREFIX}c>"
_ZERO_FORMULA_CELL = rf"{_CELL}{_FORMULA}<v>0</v>"
_COMPUTED_FORMULA = rf"{_FORMULA}<v>(?:[^0<]|0[^<])"
_LONG_NUMBER_CELL = rf"{_CELL}(?:{_FORMULA})?{_VALUE}>{_LONG_NUMBER}[^<]*"
_HIDDEN_ROW = rf"""<{_PREFIX}row\s(?:[^>]*\s)?hidden=["'](?:1|true)[^>]*>"""
_CORNER = r"\$?([A-Z]{1,3})\$?([0-9]{1,10})"
_MERGED = rf"""<{_PREFIX}mergeCell\s(?:[^>]*\s)?ref=["']{_CORNER}:{_CORNER}"""
_REFERENCE = r"""\sr=["']([A-Z]{0,3})([0-9]{1,10})["']"""
_PLACED_TAG = rf"<{_PREFIX}(?:row|c)(?:\s[^>]*)?{_REFERENCE}"
_ROW_OR_CELL = re.compile(rf"(<{_PREFIX}(row|c))(?=[\s/>])([^>]*)")

# These are quick to search for, and most blocks have none of them.
_MAY_MERGE = "mergeCell"
_MAY_HIDE = """hidden=["'][1t]"""
_MAY_HAVE_FORMULA = r"[<:]f[\s/>]"
_MAY_BE_ROUNDED = r"\.[0-9]{10}|[eE]-[0-9]+<"
_SCREENS = [_MAY_MERGE, _MAY_HIDE, _MAY_HAVE_FORMULA, _MAY_BE_ROUNDED]
# References with so many letters or digits, and the most columns or rows that they can then name.
_WIDTHS = {"""r=["'][A-Z]{2}""": 702, """r=["'][A-Z]{3}""": 18_278}
_HEIGHTS = {"""r=["'][A-Z]*[0-9]{6}""": 10**6, """r=["'][A-Z]*[0-9]{7}""": 10**10}

_XML = pl.col("xml")
_IS_TEXT = _XML.str.contains(r"""^[^>]*\st=["'](?:str|s|inlineStr)["']""")


class _Element(NamedTuple):
    name: str
    attributes: dict[str, str]


class _UnplacedError(Exception):
    """A row or cell does not say where it is, which the format allows."""


def _elements(package: zipfile.ZipFile, part: str) -> list[_Element]:
    """List the elements of a small part, without their namespaces."""
    elements = []

    def start(name: str, attributes: dict[str, str]) -> None:
        local = {key.rpartition(":")[2]: value for key, value in attributes.items()}
        elements.append(_Element(name.rpartition(":")[2], local))

    def refuse_entity(*_: object) -> None:
        raise ValueError("its XML declares an entity")

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.EntityDeclHandler = refuse_entity
    with package.open(part) as xml:
        while block := xml.read(2**20):
            parser.Parse(block.lstrip() if not elements else block)
    return elements


def _column_number(letters: str) -> int:
    return int(sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))))


def _placed(blocks: Iterator[tuple[str, set[str]]]) -> Iterator[tuple[str, set[str]]]:
    """Give each row and cell that lacks one the reference after its predecessor's."""
    row = column = 0

    def with_reference(tag: re.Match[str]) -> str:
        nonlocal row, column
        start, kind, attributes = tag.groups()
        given = re.search(_REFERENCE, attributes)
        if kind == "row":
            row = int(given[2]) if given else row + 1
            column = 0
            reference = str(row)
        else:
            column = _column_number(given[1]) if given else column + 1
            reference = cell_name(row - 1, column - 1)
        return tag[0] if given else f'{start} r="{reference}"{attributes}'

    return ((_ROW_OR_CELL.sub(with_reference, block), signs) for block, signs in blocks)


def _find(block: str, pattern: str) -> pl.DataFrame:
    """Return the `xml`, `row` and `column` of each row or cell that matches."""
    xml = pl.Series([block]).str.extract_all(pattern)[0]
    reference = xml.str.extract(r"""^[^>]*\sr=["']([A-Z]{0,3}[0-9]{1,10})["']""")
    if reference.has_nulls():
        raise _UnplacedError
    letters = reference.str.strip_chars_end(string.digits)
    columns = {name: _column_number(name) - 1 for name in letters.unique()}
    return pl.DataFrame(
        {
            "xml": xml,
            "row": reference.str.strip_chars_start(string.ascii_uppercase).cast(pl.Int64) - 1,
            "column": letters.replace_strict(columns, return_dtype=pl.Int64).cast(pl.Int64),
        }
    )


def _merged_areas(block: str) -> Iterator[Area]:
    tags = pl.Series([block]).str.extract_all(_MERGED)[0]
    corners = tags.str.extract_groups(_MERGED).struct.unnest()
    for left, top, right, bottom in corners.iter_rows():
        yield Area(int(top) - 1, _column_number(left) - 1, int(bottom), _column_number(right))


def _empty_formulas(block: str) -> pl.DataFrame:
    is_empty_text = _IS_TEXT & _XML.str.contains(_VALUE + "/?>")
    return _find(block, _EMPTY_FORMULA_CELL).filter(~is_empty_text).select("row", "column", fault=pl.lit(NOT_STORED))


def _zero_formulas(block: str) -> pl.DataFrame:
    is_meant = _XML.str.contains(r"""^[^>]*\st=["'][^n]|<f>0</f>""")
    return _find(block, _ZERO_FORMULA_CELL).filter(~is_meant).select("row", "column", fault=pl.lit(NOT_STORED))


def _long_numbers(block: str) -> pl.DataFrame:
    number = _XML.str.split(">").list.last().cast(pl.Float64, strict=False)
    return _find(block, _LONG_NUMBER_CELL).filter(~_IS_TEXT).select("row", "column", number=number)


def _sheet_markup(blocks: Iterator[tuple[str, set[str]]], is_uncalculated: bool) -> Markup:
    markup = Markup()
    faults, zeros, numbers = [NO_FAULTS], [], [NO_NUMBERS]
    for block, signs in blocks:
        if _MAY_MERGE in signs:
            markup.merged += _merged_areas(block)
        if _MAY_HIDE in signs:
            markup.hidden_rows += [range(row, row + 1) for row in _find(block, _HIDDEN_ROW)["row"]]
        if _MAY_BE_ROUNDED in signs:
            numbers.append(_long_numbers(block))
        if _MAY_HAVE_FORMULA not in signs:
            continue
        formulas = matching(block, [_EMPTY_FORMULA_CELL, _COMPUTED_FORMULA])
        if _EMPTY_FORMULA_CELL in formulas:
            faults.append(_empty_formulas(block))
        # Libraries that cannot calculate write 0 for every formula, and ask for a calculation on opening.
        is_uncalculated = is_uncalculated and _COMPUTED_FORMULA not in formulas
        if is_uncalculated:
            zeros.append(_zero_formulas(block))
    markup.faults = pl.concat([*faults, *zeros] if is_uncalculated else faults)
    markup.numbers = pl.concat(numbers)
    return markup


def _screened_blocks(package: zipfile.ZipFile, part: str, context: Context) -> Iterator[tuple[str, set[str]]]:
    """Yield a sheet's XML with the screens that it passes, and then refuse the sheet if it is too large."""
    width, height = 26, 10**5
    with package.open(part) as xml:
        for block in xml_blocks(xml, b"row"):
            signs = matching(block, [*_SCREENS, *_WIDTHS, *_HEIGHTS])
            width = max([width, *(most for sign, most in _WIDTHS.items() if sign in signs)])
            height = max([height, *(most for sign, most in _HEIGHTS.items() if sign in signs)])
            yield block, signs
    if width * height > limits.SHEET_CELLS:
        _check_exact_size(package, part, context)


def _check_exact_size(package: zipfile.ZipFile, part: str, context: Context) -> None:
    width = height = 0
    with package.open(part) as xml:
        for text in xml_blocks(xml, b"row"):
            references = _find(text, _PLACED_TAG)
            width = max([width, *(references["column"].top_k(1) + 1)])
            height = max([height, *(references["row"].top_k(1) + 1)])
    check_size(height, width, context)


def _sheet_parts(package: zipfile.ZipFile, workbook: list[_Element], book_part: str) -> dict[str, str]:
    """Return the part that holds each sheet, by the sheet's name."""
    folder, file_name = posixpath.split(book_part)
    parts = {name.replace("\\", "/").lower(): name for name in package.namelist()}
    relations = _elements(package, parts[posixpath.join(folder, "_rels", f"{file_name}.rels")])
    targets = {each.attributes.get("Id"): each.attributes.get("Target", "") for each in relations}
    sheets = {}
    for sheet in (element.attributes for element in workbook if element.name == "sheet"):
        target = targets.get(sheet.get("id"), "").lower()
        for path in (posixpath.join(folder, target), target):
            if part := parts.get(posixpath.normpath(path).lstrip("/")):
                sheets[sheet.get("name", "")] = part
    return sheets


def xlsx_markup(package: zipfile.ZipFile, context: Context) -> dict[str, Markup]:
    """Return each sheet's markup by its name, or refuse an oversized sheet. An xlsb file gives nothing."""
    book_part = next((name for name in package.namelist() if re.search(r"(?i)(^|[/\\])workbook\.xml$", name)), None)
    if book_part is None:
        return {}
    workbook = _elements(package, book_part)
    is_uncalculated = any(element.attributes.get("fullCalcOnLoad") in ("1", "true") for element in workbook)
    markups = {}
    for name, part in _sheet_parts(package, workbook, book_part.replace("\\", "/").lower()).items():
        try:
            markups[name] = _sheet_markup(_screened_blocks(package, part, context), is_uncalculated)
        except _UnplacedError:
            markups[name] = _sheet_markup(_placed(_screened_blocks(package, part, context)), is_uncalculated)
    return markups
