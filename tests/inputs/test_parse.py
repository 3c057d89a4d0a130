import shutil

import numpy as np
import pytest

from tests.support.commands import call
from tests.support.paths import EXAMPLE, PROJECT, SCOTLAND, needs_shared
from valipop_core.inputs import properties as props
from valipop_core.inputs.parse import parse


@pytest.fixture
def read(tmp_path):
    def read(prop, *texts, folder=None):
        place = tmp_path / (folder or prop.folder)
        place.mkdir(parents=True, exist_ok=True)
        for name, text in zip("abc", texts, strict=False):
            (place / name).write_bytes(text if isinstance(text, bytes) else text.replace("|", "\t").encode())
        return parse(tmp_path, [prop])

    return read


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_as_it_really_is(read, ending, encoding):
    lines = [
        "YEAR|1900||",
        "GENDER F",
        '"# a, b"',
        "LABELS|0|1+|",
        "# note",
        "DATA|",
        "#0+|1|1",
        "15-19|0.1|2E-2|",
        "",
        "20+|0|0",
    ]
    (table,) = read(props.ORDERED_BIRTH, ending.join(lines).replace("|", "\t").encode(encoding)).tables
    assert (table.year, table.rows, table.columns) == (1900, ["15-19", "20+"], ["0", "1+"])
    assert table.by_age[[14, 15, 19, 20]].tolist() == [[0, 0], [0.1, 0.02], [0.1, 0.02], [0, 0]]


def test_repeated_names_add_up_and_shares_are_rescaled(read):
    parsed = read(props.SURNAME, "YEAR|1900\nDATA\nRoss|0.5\nNA|0.3\nRoss|0.25")
    assert dict(zip(parsed.tables[0].rows, parsed.tables[0].values[:, 0], strict=True)) == pytest.approx(
        {"Ross": 0.75 / 1.05, "NA": 0.3 / 1.05}
    )
    assert "sum to 1.050" in str(parsed.warnings[0])
    assert not read(props.SURNAME, "YEAR|1900\nDATA\nRoss|0.995").warnings


def test_both_spellings_of_an_accent_are_one_name(read):
    assert read(props.SURNAME, "YEAR|1900\nDATA\nZo\u00eb|0.5\nZoe\u0308|0.5").tables[0].rows == ["Zo\u00eb"]


def test_cause_labels_lose_their_padding_and_may_be_blank(read):
    (table,) = read(props.MALE_CAUSE, "YEAR|1900\nLABELS| |A01 B02  |A01 B02\nDATA\n0+|0.5|0.25|0.25").tables
    assert (table.columns, table.values.tolist()) == (["", "A01 B02"], [[0.5, 0.5]])


def test_the_sex_ratio_has_no_year_and_takes_the_nearest(read):
    (table,) = read(props.RATIO_BIRTH, "DATA\n1900|0.6\n1800|0.5", "DATA\n2000|0.4").tables
    assert table.values[table.row_of_year(np.array([1500, 1849, 1850, 1990])), 0].tolist() == [0.5, 0.5, 0.6, 0.4]


def test_the_older_folder_name_and_stray_files(read, tmp_path):
    read(props.ADULTEROUS_BIRTH, "YEAR|1900\nDATA\n0+|0.04", folder="birth/illegitimate_birth")
    (tmp_path / "birth/illegitimate_birth/.DS_Store").write_bytes(b"\0")
    parsed = parse(tmp_path, [props.ADULTEROUS_BIRTH])
    assert (len(parsed.tables), parsed.faults) == (1, [])


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("0-49|0.1\n55+|0.2", "line 4: ages 0-49 are followed by 55+, so 50-54 has no rate."),
        ("0-49|0.1\n49+|0.2", "line 4: ages 49+ overlap 0-49."),
        ("0-4|0.1\n05-Sep|0.1\n10+|0.2", "line 4: '05-Sep' is not a range of ages"),
        ("9-0|0.1", "line 3: ages 9-0 run backwards."),
        ("1+|0.1", "line 3: ages start at 1+, but must start at 0."),
        ("0+|12.5", "line 3: 12.5 is not between 0 and 1."),
        ("0+|-0.1", "line 3: -0.1 is not between 0 and 1."),
        ("0+|nan", "line 3: 'nan' is not a number."),
        ("0+|0.1|0.2", "line 3: row '0+' has 2 values, but needs 1."),
        ("0+", "line 3: row '0+' has 0 values, but needs 1."),
        ("", "line 2: there are no rows below DATA."),
    ],
)
def test_a_fault_gives_its_file_line_and_cause(read, rows, fault):
    (found,) = read(props.MALE_LIFETABLE, f"YEAR|1900\nDATA\n{rows}").faults
    assert str(found).startswith(f"death/males/lifetable/a, {fault}")


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("LABELS|0+\nDATA\n0+|0", "gives the YEAR"),
        ("YEAR|soon\nLABELS|0+\nDATA\n0+|0", "line 1: 'soon' is not a year"),
        ("YEAR|1900\nDATA\n0+|0", "gives the LABELS"),
        ("YEAR|1900\nLABELS|0|2+\nDATA\n0+|0|0", "line 2: earlier children 0 are followed by 2+, so 1 has no rate"),
        ("YEAR|1900\nLABELS|1+\nDATA\n0+|0", "line 2: earlier children start at 1+, but must start at 0"),
        ("YEAR|1900\nLABELS|0+\n0+|0", "no line says DATA"),
    ],
)
def test_faults_in_the_header(read, text, fault):
    (found,) = read(props.ORDERED_BIRTH, text).faults
    assert fault in str(found)


def test_two_files_for_one_year_are_both_named(read):
    (fault,) = read(props.MARRIAGE, *["YEAR|1900\nDATA\n0+|0.9"] * 2).faults
    assert "marriage/a" in str(fault) and "marriage/b" in str(fault)


def test_an_absent_folder_is_a_fault_only_if_it_is_demographic(inputs):
    for folder in ("annotations/migration", "annotations/surname", "relationships/marriage"):
        shutil.rmtree(inputs / folder)
    parsed = parse(inputs, props.PROPERTIES)
    assert [fault.file for fault in parsed.faults] == ["relationships/marriage"]
    assert [warning.file for warning in parsed.warnings] == ["annotations/migration/rate", "annotations/surname"]


@needs_shared
def test_the_scottish_inputs_are_read_whole():
    parsed = parse(SCOTLAND, props.PROPERTIES)
    assert not parsed.faults
    assert {table.prop for table in parsed.tables} >= {prop for prop in props.PROPERTIES if prop.warns_if_absent}


@pytest.mark.parametrize("name", ["example", "victorian"])
def test_an_example_is_what_its_script_makes(name, tmp_path):
    for script in (PROJECT / "resources").glob("*.py"):
        shutil.copy(script, tmp_path)
    assert call(f"make_{name}", cwd=tmp_path, PYTHONPATH=tmp_path).returncode == 0

    def content(root):
        return {path.relative_to(root): path.read_text("utf-8") for path in root.rglob("*.*")}

    assert content(tmp_path / name) == content(EXAMPLE.with_name(name))
