"""A workbook's error is refused as it is in a CSV file, also where an empty cell would have a meaning."""

import io

import pytest
import xlwt

from tests.importers.support import run_import
from tests.support.resaving import repacked, workbook
from valipop_core.errors import ValipopError
from valipop_core.reading.workbooks import workbook_texts

NAMES = [["name", "girls", "boys"], ["Ada", 30, ""], ["Robin", 77, 5], ["Carl", "", 60]]
XLSX_77 = b'<c r="B3" t="n"><v>77</v></c>'
ODS_77 = b'<table:table-cell office:value-type="float" office:value="77"/>'
ODS_FORMULA = b'<table:table-cell table:formula="of:=[.A9]" %s><text:p>%s</text:p></table:table-cell>'
ODS_EMPTY, ODS_ZERO = (
    b'office:value-type="string" office:string-value=""',
    b'office:value-type="float" office:value="0"',
)


def in_place_of_77(kind, cell):
    def change(xml):
        old = XLSX_77 if kind == "xlsx" else ODS_77
        assert xml.count(old) == 1
        return xml.replace(old, cell)

    return repacked(workbook(kind, Names=NAMES), change)


def xls_with(write):
    book, out = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Names")
    for i, row in enumerate(NAMES):
        for j, cell in enumerate(row):
            write(sheet.row(i), j) if cell == 77 else sheet.write(i, j, cell)
    book.save(out)
    return out.getvalue()


def xls_with_a_failed_formula():
    """xlwt gives each formula the result of an empty text, which starts with 3. An error starts with 2."""
    content = xls_with(lambda row, j: row.set_cell_formula(j, xlwt.Formula("1/0")))
    empty = b"\x03\0\0\0\0\0\xff\xff"
    assert content.count(empty) == 1
    return content.replace(empty, b"\x02\0\x07\0\0\0\xff\xff")


@pytest.mark.parametrize(
    ("content", "error"),
    [
        (lambda: in_place_of_77("xlsx", b'<c r="B3" t="e"><f>#REF!+1</f><v>#REF!</v></c>'), "#REF!"),
        (lambda: in_place_of_77("xlsx", b'<c r="B3" t="e"><f t="shared" si="0"/><v>#BUSY!</v></c>'), "#ERROR!"),
        (lambda: in_place_of_77("xlsx", b'<c r="B3"><f>70+7</f></c>'), "#UNCALCULATED!"),
        (lambda: in_place_of_77("ods", ODS_FORMULA % (ODS_EMPTY, b"#N/A")), "#N/A"),
        (lambda: in_place_of_77("ods", ODS_FORMULA % (ODS_ZERO, b"Err:502")), "#ERROR!"),
        (lambda: xls_with(lambda row, j: row.set_cell_error(j, "#REF!")), "#ERROR!"),
        (xls_with_a_failed_formula, "#ERROR!"),
    ],
    ids=["xlsx", "xlsx, a rare error", "xlsx, not calculated", "ods", "ods, stored as 0", "xls", "xls, a formula"],
)
def test_an_error_among_counts_is_not_taken_for_none(tmp_path, content, error):
    (tmp_path / "book").write_bytes(content())
    with pytest.raises(ValipopError, match=f"book, line 3: in 'girls', '{error}' is a spreadsheet's formula or error"):
        run_import("names", tmp_path / "book", into=tmp_path / "inputs")


@pytest.mark.parametrize(
    ("content", "value"),
    [
        (lambda: in_place_of_77("xlsx", b'<c r="B3"><f>70+7</f><v>77</v></c>'), "77"),
        (lambda: in_place_of_77("xlsx", b'<c r="B3" t="str"><f>""</f><v></v></c>'), ""),
        (lambda: in_place_of_77("ods", ODS_FORMULA % (ODS_ZERO, b"0")), "0"),
        (lambda: xls_with(lambda row, j: row.set_cell_boolean(j, True)), "True"),
    ],
    ids=["xlsx, a number", "xlsx, an empty text", "ods", "xls"],
)
def test_other_results_and_empty_cells_stay_as_they_are(content, value):
    (text,) = workbook_texts(content(), "f", None).values()
    assert text == f"name\tgirls\tboys\nAda\t30\t\nRobin\t{value}\t5\nCarl\t\t60\n"
