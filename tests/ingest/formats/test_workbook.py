"""What a workbook holds besides plain values: formulas, errors, merged cells, hidden rows and sheets."""

import io
import re
import zipfile
from typing import NamedTuple
from unittest.mock import Mock

import pytest
import xlsxwriter
import xlwt
from odf import opendocument, style, table, text

from beatpath.pipeline.ingest.formats import worksheet
from beatpath.pipeline.ingest.formats.ods_markup import ods_markup
from support import cells, findings, order, rank, refusal, thinned


class Formula(NamedTuple):
    value: object = None  # None if it was never calculated


class Tab(NamedTuple):
    rows: list
    merged: tuple = ()  # of (first row, first column, last row, last column)
    hidden_rows: tuple = ()
    is_hidden: bool = False


def values(tab):
    return [(r, c, value) for r, row in enumerate(tab.rows) for c, value in enumerate(row) if value is not None]


def xlsx(tabs):
    data = io.BytesIO()
    with xlsxwriter.Workbook(data) as book:
        for name, tab in tabs.items():
            sheet = book.add_worksheet(name)
            for area in tab.merged:
                sheet.merge_range(*area, "")
            for row, column, value in values(tab):
                if isinstance(value, Formula):
                    sheet.write_formula(row, column, "=1+1", None, "" if value.value is None else value.value)
                else:
                    sheet.write(row, column, value)
            for row in tab.hidden_rows:
                sheet.set_row(row, options={"hidden": True})
            sheet.hidden = int(tab.is_hidden)
        book.worksheet_meta.activesheet = len(tabs)  # the active sheet could not be hidden
    return data.getvalue()


def xls(tabs):
    book, data = xlwt.Workbook(), io.BytesIO()
    for name, tab in tabs.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True)
        for top, left, bottom, right in tab.merged:
            sheet.merge(top, bottom, left, right)
        for row, column, value in values(tab):
            if not isinstance(value, Formula):
                sheet.write(row, column, value)
            elif value.value is None:
                sheet.write(row, column, xlwt.Formula("1+1"))
            else:
                sheet.row(row).set_cell_error(column, value.value.replace("#N/A", "#N/A!"))
        for row in tab.hidden_rows:
            sheet.row(row).hidden = True
        sheet.visibility = int(tab.is_hidden)
    book.save(data)
    return data.getvalue()


def ods_cell(value):
    if value is None:
        return table.TableCell()
    if value == Formula():
        return table.TableCell(formula="of:=1+1")
    if isinstance(value, Formula):
        cell, value = table.TableCell(formula="of:=1+1", valuetype="string", stringvalue=""), value.value
    elif isinstance(value, str):
        cell = table.TableCell(valuetype="string")
    else:
        cell = table.TableCell(valuetype="float", value=value)
    cell.addElement(text.P(text=str(value)))
    return cell


def ods(tabs):
    book, data = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    book.automaticstyles.addElement(hidden := style.Style(name="hidden", family="table"))
    hidden.addElement(style.TableProperties(display="false"))
    for name, tab in tabs.items():
        sheet = table.Table(name=name, **({"stylename": hidden} if tab.is_hidden else {}))
        grid = [[ods_cell(value) for value in row or [None]] for row in tab.rows]
        for top, left, bottom, right in tab.merged:
            grid[top][left].setAttribute("numberrowsspanned", bottom - top + 1)
            grid[top][left].setAttribute("numbercolumnsspanned", right - left + 1)
        for number, row in enumerate(grid):
            sheet.addElement(line := table.TableRow(visibility="collapse" if number in tab.hidden_rows else "visible"))
            for cell in row:
                line.addElement(cell)
        book.spreadsheet.addElement(sheet)
    book.write(data)
    return data.getvalue()


@pytest.fixture(params=[xlsx, xls, ods])
def book(request):
    """Return the content and the file name of a workbook in each format."""
    return lambda **tabs: (request.param(tabs), f"a.{request.param.__name__}")


def rewritten(data, part, pattern, replacement):
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(copy, "w") as new:
        for name in old.namelist():
            new.writestr(
                name, re.sub(pattern, replacement, old.read(name).decode()) if part in name else old.read(name)
            )
    return copy.getvalue()


BALLOT = ["id", "Oak", "Elm", "Yew"]
GAME = ["home", "away", "home_score", "away_score"]


@pytest.mark.parametrize(
    ("cell", "cause"), [(Formula(), "a formula with no stored value"), (Formula("#DIV/0!"), "the error '#DIV/0!'")]
)
def test_a_faulty_formula_is_a_bad_row_with_its_cause(book, cell, cause):
    rows = [[], [None, *BALLOT], [None, 1, 1, 2, 3], [None, 2, 3, cell, 2], [None, 3, 3, cell, 2]]
    content, name = book(Votes=Tab(rows))
    message = refusal(content, name)
    assert message.startswith(f"{name}, line 4: ")
    assert f"Cell D4 holds {cause}" in message
    skipped = rank(content, name, on_bad_row="skip")
    assert (order(skipped), skipped.contests["n_ballots"][0]) == ("Oak > Elm > Yew", 1)
    assert cause in findings(skipped)


def test_a_column_of_formulas_without_values(book):
    rows = [GAME, ["Oak", "Elm", 1, Formula()], ["Elm", "Oak", 0, Formula()]]
    assert "no stored value" in refusal(*book(Games=Tab(rows)))


def test_faults_in_unused_columns_refuse_nothing(book):
    rows = [[*GAME, "shots"], ["Oak", "Elm", 1, 0, Formula("#DIV/0!")]]
    result = rank(*book(Games=Tab(rows)))
    assert (order(result), findings(result)) == ("Oak > Elm", "")
    rows[1][-1] = Formula()
    result = rank(*book(Games=Tab(rows)))
    assert order(result) == "Oak > Elm"
    assert "cell E2 holds a formula with no stored value" in findings(result)


@pytest.mark.parametrize("label", ["Total", None])
def test_totals_without_values_are_passed_over(book, label):
    result = rank(*book(Games=Tab([GAME, ["Oak", "Elm", 1, 0], [label, None, Formula(), Formula()]])))
    assert (order(result), result.contests["n_games"][0]) == ("Oak > Elm", 1)
    assert "looks like a total" in findings(result)


@pytest.mark.parametrize("save", [xls, ods])
def test_not_available_is_empty_with_a_warning(save):
    rows = [GAME, ["Oak", "Elm", 1, 0], ["Elm", "Oak", Formula("#N/A"), Formula("#N/A")]]
    result = rank(save({"Games": Tab(rows)}), f"a.{save.__name__}")
    assert result.contests.select("n_games", "n_unplayed").row(0) == (1, 1)
    assert "'#N/A', and was read as empty" in findings(result)


def test_zeros_that_only_hold_a_place():
    assert "no stored value" in refusal(xlsx({"Games": Tab([GAME, ["Oak", "Elm", Formula(0), 1]])}), "a.xlsx")
    calculated = rank(xlsx({"Games": Tab([GAME, ["Oak", "Elm", Formula(0), Formula(1)]])}), "a.xlsx")
    assert (order(calculated), findings(calculated)) == ("Elm > Oak", "")
    saved = rewritten(xlsx({"Games": Tab([GAME, ["Oak", "Elm", Formula(0), 1]])}), "workbook", 'fullCalc\\S*"', "")
    assert order(rank(saved, "a.xlsx")) == "Elm > Oak"


def test_a_formula_may_give_the_empty_text():
    content = xlsx({"Votes": Tab([BALLOT, [1, 1, 2, Formula()]])})
    result = rank(rewritten(content, "sheet1", '<c r="D2"', '<c r="D2" t="str"'), "a.xlsx")
    assert (order(result), findings(result)) == ("Oak > Elm > Yew", "")


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [(r' r="\w+"', ""), (r"<(/?)(?=\w)", r"<\1x:"), ('"', "'"), ("(?<=>)(?=<(?!/v))", "\n ")],
)
def test_other_spellings_of_the_xml(pattern, replacement):
    content = xlsx({"Votes": Tab([BALLOT, [1, 1, 2, 3], [2, 2, Formula(), 1]])})
    assert "Cell C3 holds" in refusal(rewritten(content, "sheet1", pattern, replacement), "a.xlsx")


def test_repeated_rows_and_cells_keep_their_places():
    content = ods({"Votes": Tab([BALLOT, [1, 1, 2, 3], [2, Formula("#REF!")]])})
    content = rewritten(
        content, "content", r'(?<=visible")(?=><table:table-cell [^>]*value="1")', ' table:number-rows-repeated="3"'
    )
    content = rewritten(
        content, "content", r"(?=<table:table-cell table:f)", '<table:table-cell table:number-columns-repeated="2"/>'
    )
    assert "Cell D5 holds the error '#REF!'" in refusal(content, "a.ods")


def test_a_merged_rank_is_a_tie(book):
    rows = [["Our poll"], [], BALLOT, [1, 1, None, 2], [2, 2, 1, 3]]
    result = rank(*book(Votes=Tab(rows, merged=[(0, 0, 0, 3), (3, 1, 3, 2)])))
    assert (order(result), cells(result)["Oak", "Elm"], findings(result)) == ("Elm > Oak > Yew", 0, "")
    assert "B4:C4" in findings(result, "info")


def test_every_merged_range_is_filled(book):
    rows = [BALLOT, [1, 1, None, 2], [2, 1, None, 2], [3, 2, 1, 3]]
    assert order(rank(*book(Votes=Tab(rows, merged=[(1, 1, 1, 2), (2, 1, 2, 2)])))) == "Elm > Oak > Yew"


def test_a_merged_league_holds_for_its_rows(book):
    rows = [["league", *GAME], ["East", "Oak", "Elm", 1, 0], [None, "Elm", "Yew", 1, 0], ["West", "Fir", "Ash", 1, 0]]
    result = rank(*book(Games=Tab(rows, merged=[(1, 0, 2, 0)])))
    assert (order(result), findings(result)) == ("Oak > Elm > Yew | Fir > Ash", "")


def test_a_count_merged_over_rows_is_a_doubt(book):
    rows = [["count", "ranking"], [3, "Oak > Elm"], [None, "Oak > Yew"]]
    result = rank(*book(Votes=Tab(rows, merged=[(1, 0, 2, 0)])))
    assert result.contests["n_ballots"][0] == 6
    assert "merged" in findings(result)


def test_tall_rows_are_not_doubled(book):
    rows = [GAME, ["Oak", "Elm", 1, 0], [], ["Oak", "Elm", 2, 0], []]
    result = rank(*book(Games=Tab(rows, merged=[(row, c, row + 1, c) for row in (1, 3) for c in range(4)])))
    assert (result.contests["n_games"][0], findings(result)) == (2, "")


def test_a_merged_question_heads_its_options(book):
    rows = [["Respondent ID", "Chair", None], [None, "Oak", "Elm"], [11, 2, 1], [12, 2, 1]]
    result = rank(*book(Votes=Tab(rows, merged=[(0, 0, 1, 0), (0, 1, 0, 2)])))
    assert (order(result), findings(result)) == ("Elm > Oak", "")


def test_hidden_rows_are_counted_with_a_warning(book):
    rows = [GAME, ["Oak", "Elm", 1, 0], [], ["Elm", "Oak", 5, 0]]
    result = rank(*book(Games=Tab(rows, hidden_rows=[2, 3])))
    assert order(result) == "Elm > Oak"
    assert result.problems.filter(code="hidden").select("line", "severity").rows() == [(4, "warning")]
    assert "1 hidden row counted" in findings(result)


def test_hidden_sheets(book):
    new, old = Tab([GAME, ["Oak", "Elm", 1, 0]]), Tab([GAME, ["Elm", "Oak", 9, 0]], is_hidden=True)
    both = book(New=new, **{"Last year": old})
    assert order(rank(*both)) == "Oak > Elm"
    assert "hidden sheet 'Last year' was passed over" in findings(rank(*both))
    named = rank(*both, sheet="Last year")
    assert (order(named), findings(named)) == ("Elm > Oak", "")
    assert order(rank(*book(Old=old))) == order(rank(*book(Cover=Tab([["Welcome"]]), Old=old))) == "Elm > Oak"
    behind_notes = rank(*book(Notes=Tab([["Welcome"], ["to the league"]]), Old=old))
    assert (order(behind_notes), "hidden sheet 'Old' was read" in findings(behind_notes)) == ("Elm > Oak", True)


def test_numbers_keep_their_digits_but_not_their_noise(book):
    rows = [[], [None, "weight", "ranking"], [None, 0.2500000000004, "Oak > Elm"], [None, 0.25, "Elm > Oak"]]
    assert order(rank(*book(Votes=Tab(rows)))) == "Oak > Elm"
    rows[2][1], rows[3][1] = 0.1 + 0.2, 0.3
    assert order(rank(*book(Votes=Tab(rows)))) == "Elm = Oak"
    rows[2][1], rows[3][1] = 1e-12, 2e-12
    assert order(rank(*book(Votes=Tab(rows)))) == "Elm > Oak"


@pytest.mark.parametrize("save", thinned([xlsx, ods], 2))
def test_markup_far_down_a_second_sheet(save):
    rows = [BALLOT, *([number, 1, 2, 3] for number in range(9000)), [9000, 1, Formula("#NUM!"), 3]]
    content = save({"Cover": Tab([["Welcome"]]), "Votes": Tab(rows, hidden_rows=[8000])})
    result = rank(content, f"a.{save.__name__}", sheet="Votes", on_bad_row="skip")
    assert result.problems.filter(code="hidden")["line"].to_list() == [8001]
    assert "cell C9002 holds the error '#NUM!'" in findings(result)


def test_an_ods_file_whose_xml_is_cut_short():
    content = rewritten(ods({"Votes": Tab([BALLOT, [1, 1, 2, 3]])}), "content", "</table:table>.*", "")
    assert "cut short" in refusal(content, "a.ods")


NOTED = [[*BALLOT, "comment"], [1, 1, 2, 3, "NOTE"], [2, None, 1, 2, "fine"], [3, None, 1, 2, "fine"]]
AS_NOTED = ("Elm > Yew > Oak", "")
XLSX_MARKUP = (
    '<mergeCell ref="B2:B4"/><row r="3" hidden="1"><c r="C3"><f>1+1</f></c></row><c r="ZZ999999"/><c r="XFD1048576"/>'
)


@pytest.mark.parametrize(
    "cell",
    [
        f"<is><t>{XLSX_MARKUP.replace('<', ' ')}</t></is>",
        f"<is><t>{XLSX_MARKUP.replace('<', '&lt;')}</t></is>",
        f"<is><t>a<![CDATA[{XLSX_MARKUP}]]></t></is>",
        f"<!-- {XLSX_MARKUP} --><is><t>a</t></is>",
        f"<?note {XLSX_MARKUP} ?><is><t>a</t></is>",
        f"<f>'{XLSX_MARKUP.replace('<', ' ')}'</f><v>a</v>",
    ],
    ids=["text", "escaped", "cdata", "comment", "instruction", "formula"],
)
def test_text_in_xlsx_is_not_markup(cell):
    kind = "str" if "<v>" in cell else "inlineStr"
    content = rewritten(xlsx({"Votes": Tab(NOTED)}), "sheet1", '<c r="E2".*?</c>', f'<c r="E2" t="{kind}">{cell}</c>')
    result = rank(content, "a.xlsx")
    assert (order(result), findings(result)) == AS_NOTED


@pytest.mark.parametrize(
    "words",
    [
        "table:visibility='collapse'",
        "table:number-rows-repeated='2'",
        "table:number-columns-repeated='2' >#",
        "table:number-rows-spanned='3'",
        "office:value-type='error'",
        "office:value='1.00000000001'",
    ],
)
@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        ("NOTE", "{}"),
        ("NOTE", "a<![CDATA[<table:table-row {}>]]>"),
        ("(?=<text:p>NOTE)", "<!-- <table:table-cell {}> -->"),
        ("(?=<text:p>NOTE)", "<office:annotation><text:p>{}</text:p></office:annotation>"),
        ("(?=><text:p>NOTE)", ' table:formula="of:=IF(2>1;&quot; {}&quot;)"'),
    ],
    ids=["text", "cdata", "comment", "annotation", "formula"],
)
def test_text_in_ods_is_not_markup(words, pattern, replacement):
    rows = [["comment", *BALLOT], ["NOTE", 1, Formula("#N/A"), 2, 3], [None, 2, 1, 2, 3], [None, 3, 1, 2, 3]]
    content = rewritten(ods({"Votes": Tab(rows, hidden_rows=[3])}), "content", pattern, replacement.format(words))
    with zipfile.ZipFile(io.BytesIO(content)) as package:
        (markup,) = ods_markup(package, Mock())
    assert (markup.merged, markup.hidden_rows, markup.numbers.rows()) == ([], [range(3, 4)], [])
    assert markup.faults.rows() == [(1, 2, worksheet.NOT_AVAILABLE)]


def test_text_that_is_lost_in_cdata_gets_a_warning():
    content = rewritten(ods({"Votes": Tab([["rank1", "rank2"], ["Oak", "Elm"]])}), "content", "Elm", "<![CDATA[Elm]]>")
    assert "CDATA sections was not read" in findings(rank(content, "a.ods"))


def test_a_formula_in_cdata_still_lacks_its_value():
    content = xlsx({"Votes": Tab([BALLOT, [1, 1, 2, 3], [2, 2, Formula(), 1]])})
    assert "Cell C3 holds" in refusal(rewritten(content, "sheet1", r"1\+1", "<![CDATA[1<2]]>"), "a.xlsx")


@pytest.mark.parametrize("size", range(24, 48))
def test_blocks_of_xml_may_be_cut_anywhere_in_comments_and_cdata(monkeypatch, size):
    monkeypatch.setattr(worksheet, "_BLOCK_BYTES", size)
    row = "<row>arrow><!-- </row> is no end of a row here --><![CDATA[<c>]]><?a <c>?></row>"
    blocks = list(worksheet.xml_blocks(io.BytesIO(row.encode() * 5), b"row"))
    assert "".join(blocks) == "<row>arrow>&lt;c&gt;\x01</row>" * 5
