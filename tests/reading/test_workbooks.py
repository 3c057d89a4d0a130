import io
import zipfile
from contextlib import suppress
from datetime import date

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.generated import examples
from tests.support.resaving import WORKBOOKS, repacked, workbook
from valipop_core import limits
from valipop_core.errors import InputError
from valipop_core.reading.sheets import read_sheet
from valipop_core.reading.text import read_lines

TABLE = [
    [],
    ["", "People"],
    ["", "place", "value"],
    ["", 'Ayr, "North"', 1.234],
    ["", "Skye\nWest", 87],
    ["", "Ö", "5"],
]
SMALL = "place\tvalue\nAyr\t1"
PAST_A_LIMIT = "more (cells|memory) than the limit"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("workbooks") / "book"

    def read(content, sheet=None):
        path.write_bytes(content)
        return read_sheet(path, "f", ["place", "value"], sheet=sheet)

    read.path = path
    return read


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_cells_keep_their_values_and_rows_their_numbers(read, kind):
    sheet = read(workbook(kind, typed=False, Table=TABLE, Unused=[]))
    assert sheet.numbers("value").tolist() == [1.234, 87, 5]
    assert [row.line for row in sheet.rows] == [4, 5, 6]
    assert sheet.texts("place") == ['Ayr, "North"', "Skye West", "Ö"]


@pytest.mark.parametrize("kind", WORKBOOKS)
def test_one_of_several_sheets_must_be_named(read, kind):
    content = workbook(kind, Notes="About this table", Table=SMALL)
    with pytest.raises(InputError, match=r"has the sheets 'Notes', 'Table'. Name one with --sheet"):
        read(content)
    with pytest.raises(InputError, match=r"no sheet 'Tabel'. Give --sheet one of 'Notes', 'Table'"):
        read(content, "Tabel")
    assert read(content, "table").texts("place") == ["Ayr"]


def test_a_hidden_sheet_is_read_only_by_name(read):
    book, out = openpyxl.load_workbook(io.BytesIO(workbook(Old="place\tvalue\nOban\t1", New=SMALL))), io.BytesIO()
    book.active, book["Old"].sheet_state = 1, "hidden"
    book.save(out)
    assert (read(out.getvalue()).texts("place"), read(out.getvalue(), "Old").texts("place")) == (["Ayr"], ["Oban"])


def test_a_csv_file_pasted_into_one_column(read):
    assert read(workbook(Table='place,value\n"Ayr, North",1')).texts("place") == ["Ayr, North"]


@pytest.mark.parametrize(
    ("cell", "message"),
    [(date(2024, 9, 5), "turned one into a date"), ("#REF!", "'#REF!' is a spread"), ("=1+1", "'#UNCALCULATED!'")],
)
def test_a_cell_without_a_number_is_named(read, cell, message):
    with pytest.raises(InputError, match=f"line 2: in value, .*{message}"):
        read(workbook(Table=[["place", "value"], ["Ayr", cell]])).numbers("value")


def zip_of_text():
    with zipfile.ZipFile(out := io.BytesIO(), "w") as archive:
        archive.writestr("table.csv", SMALL)
    return out.getvalue()


def repeated(xml):
    xml = xml.replace(b"<table:table-row", b'<table:table-row table:number-rows-repeated="3000"')
    return xml.replace(b"<table:table-cell", b'<table:table-cell table:number-columns-repeated="3000"')


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: workbook(Table=SMALL)[:-50], "cut off"),
        (lambda: workbook("xls", Table=SMALL)[:600], "cut off"),
        (lambda: workbook(Table=[]), "the sheet is empty"),
        (zip_of_text, "a zip archive or a document, not a workbook"),
        (
            lambda: repacked(workbook(Table=SMALL), lambda xml: xml + b" " * limits.MAX_WORKBOOK_BYTES),
            "limit of 200 MB",
        ),
        (lambda: repacked(workbook(Table=SMALL), lambda xml: xml.replace(b'"B2"', b'"XFD999999"')), PAST_A_LIMIT),
        (lambda: repacked(workbook(Table=SMALL), lambda xml: xml.replace(b'"B2"', b'"ZZ99999"')), "more memory"),
        (lambda: repacked(workbook("ods", Table="1\t2\n3\t4"), repeated), PAST_A_LIMIT),
    ],
    ids=["cut xlsx", "cut xls", "empty", "zip", "unpacked size", "the last cell", "a far cell", "repeated cells"],
)
def test_damage_and_limits_are_named(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content())


@examples(25)
@given(st.sampled_from(list(WORKBOOKS)), st.lists(st.floats(0, 1e6) | st.integers(1000, 9999).map(lambda n: n / 1000)))
def test_any_numbers_come_back(read, kind, numbers):
    sheet = read(workbook(kind, Table=[["place", "value"], ["Ayr", 87], *(["Oban", number] for number in numbers)]))
    assert sheet.numbers("value").tolist() == pytest.approx([87, *numbers], rel=1e-14)


@examples(30)
@given(st.sampled_from(list(WORKBOOKS)), st.floats(0, 1), st.binary(max_size=8))
def test_any_damage_gives_lines_or_a_fault(read, kind, place, junk):
    def spoil(content):
        at = int(place * len(content))
        return content[:at] + junk + content[at + len(junk) :]

    content = workbook(kind, Table=SMALL)
    read.path.write_bytes(spoil(content) if kind == "xls" else repacked(content, spoil))
    with suppress(InputError):
        assert any(read_lines(read.path, "f"))
