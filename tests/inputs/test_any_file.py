"""Properties that hold for generated files."""

import csv
import io
import warnings
from contextlib import suppress

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from tests.support.generated import examples, tables
from tests.support.paths import PROJECT
from valipop_core.config.reading import read_settings
from valipop_core.config.settings import Settings
from valipop_core.errors import InputError
from valipop_core.inputs import properties as props
from valipop_core.inputs.distribution import table_of
from valipop_core.inputs.document import read_document
from valipop_core.inputs.parse import parse
from valipop_core.reading.numerals import read_numbers
from valipop_core.reading.sheets import read_sheet
from valipop_core.storage.inputs import read_tables, write_tables

PROPERTY = st.sampled_from(props.PROPERTIES)
PIECES = [
    *("YEAR", "LABELS", "DATA", "SEX", "Total", "0", "1", "5-9", "0+", "10+", "0.5", "1e999", "1,234", "5%", "-1"),
    *"\t\t\n\n\r,; \"'#\xa0\u2013\ufeff\x0c\u2028\u0665\xb2",
]
CONFIG_PIECES = [
    *"[]{}:=,;&*!|>?-#\"'\\ \t\n\xa0",
    "sweep",
    "sweep.",
    "1900-01-01",
    "P1Y",
    "0",
    "1e400",
    "9" * 5000,
    "~",
]


def mixtures(pieces):
    return st.lists(st.sampled_from(pieces) | st.text(max_size=2), max_size=12).map("".join)


@st.composite
def spoiled(draw, text, pieces):
    """Random text seldom gets past the first check, so it is put in place of parts of a valid file."""
    for _ in range(draw(st.integers(0, 3))):
        start = draw(st.integers(0, len(text)))
        text = text[:start] + draw(mixtures(pieces)) + text[start + draw(st.integers(0, 6)) :]
    return text


@st.composite
def spoiled_tables(draw):
    table, separator = draw(PROPERTY.flatmap(tables)), draw(st.sampled_from("\t,; "))
    text = draw(spoiled("\n".join(map(separator.join, table.cells())), PIECES))
    return table.prop, text.encode(draw(st.sampled_from(["utf-8", "utf-16", "cp1252"])), errors="replace")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("generated")


@examples(150)
@given(
    PROPERTY.flatmap(tables),
    st.sampled_from("\t,;"),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
    st.sampled_from(".,"),
)
def test_any_valid_table_survives_writing_and_reading(folder, drawn, separator, ending, quoting, encoding, mark):
    cells, text = drawn.cells(), io.StringIO()
    for row in cells[-len(drawn.rows) :]:
        row[1:] = [number.replace(".", mark) for number in row[1:]]
    csv.writer(text, delimiter=separator, lineterminator=ending, quoting=quoting).writerows(cells)
    (folder / "table").write_bytes(text.getvalue().encode(encoding))
    write_tables([table_of(drawn.prop, read_document(folder / "table", "table"))], folder / "stored")
    (table,) = read_tables(folder / "stored")
    assert (table.rows, table.columns, table.values.tolist()) == (drawn.rows, drawn.columns, drawn.values)
    assert table.year == (None if drawn.prop is props.RATIO_BIRTH else drawn.year)


@examples(250)
@given(spoiled_tables() | st.tuples(PROPERTY, st.binary()))
def test_any_file_gives_a_table_or_a_fault(folder, case):
    prop, content = case
    (folder / prop.folder).mkdir(parents=True, exist_ok=True)
    (folder / prop.folder / "a").write_bytes(content)
    with warnings.catch_warnings(action="error", category=RuntimeWarning):
        parsed = parse(folder, [prop])
    assert bool(parsed.tables) != bool(parsed.faults) or prop is props.RATIO_BIRTH
    most = prop.cycle * 31 / 28 if prop.cycle else 1  # A season's days average 1, and its months differ in length.
    assert all(((table.values >= 0) & (table.values <= most)).all() for table in parsed.tables)


@examples(200)
@given(spoiled('title\nage,place,value\n0,"Ayr",0.5\n5,Skye,7\n', PIECES))
def test_any_text_gives_a_sheet_or_a_fault(folder, text):
    (folder / "sheet").write_bytes(text.encode())
    with suppress(InputError):
        sheet = read_sheet(folder / "sheet", "sheet", ["age", "value"])
        lines = [row.line for row in sheet.rows]
        assert lines == sorted(set(lines))
        assert len(sheet.numbers("value")) == len(sheet.rows)


@examples(300)
@given(
    spoiled((PROJECT / "config/config.yaml").read_text("utf-8"), CONFIG_PIECES),
    st.sampled_from([": ", " = "]),
    st.lists(st.tuples(st.sampled_from(list(Settings.model_fields)), mixtures(CONFIG_PIECES)), max_size=1),
)
@example("#", ": ", [])
def test_any_text_gives_settings_or_a_fault(folder, text, sign, overrides):
    (folder / "config").write_bytes(text.replace(": ", sign).encode())
    with suppress(InputError):
        settings = read_settings(folder / "config", map("=".join, overrides))
        assert settings.run_folder.parts[-2:] == (settings.run_purpose, settings.run_name)
        assert ".." not in settings.run_folder.parts[-2:]
        assert Settings(**settings.only(Settings)) == settings


@examples(300)
@given(st.lists(st.integers(0, 10**9), min_size=1), st.integers(0, 4), st.sampled_from(["_.", "_,", ",.", ".,", " ,"]))
def test_a_column_in_any_locale_is_read_rightly_or_not_at_all(digits, decimals, marks):
    numbers = [number / 10**decimals for number in digits]
    spelling = str.maketrans({",": marks[0].strip("_"), ".": marks[1]})
    texts = [f"{number:,.{decimals}f}".translate(spelling) for number in numbers]
    found = read_numbers(texts, whole=decimals == 0, commas_likely=marks[1] == ",")
    assert all(value == due or value != value for value, due in zip(found, numbers, strict=True))
