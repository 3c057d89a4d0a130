import os

import pytest

from tests.support.paths import EXAMPLE
from valipop_core.inputs import properties as props
from valipop_core.inputs.distribution import table_of
from valipop_core.inputs.document import read_document
from valipop_core.inputs.parse import parse


@pytest.fixture
def read(tmp_path):
    def read(prop, text, name="a"):
        (tmp_path / prop.folder).mkdir(parents=True, exist_ok=True)
        (tmp_path / prop.folder / name).write_text("YEAR\t1900\n" + text.replace("|", "\t"), "utf-8")
        return parse(tmp_path, [prop])

    return read


@pytest.mark.parametrize(
    ("prop", "text", "line", "words"),
    [
        (props.MARRIAGE, "DATA\n0-4|0\n05-Sep|0\n10+|0", 4, "A spreadsheet turned it into a date"),
        (props.MARRIAGE, "DATA\n0-4|0\n45540|0\n10+|0", 4, "A spreadsheet turned it into a date"),
        (props.MARRIAGE, "DATA\n#REF!|0\n10+|0", 3, "'#REF!' is not a range"),
        (props.MARRIAGE, "DATA\n0+|#DIV/0!", 3, "a spreadsheet's formula or error"),
        (props.MARRIAGE, "DATA\n0+,0,5", 3, "a decimal comma needs quotes"),
        (props.MARRIAGE, "YEAR|1901\nDATA\n0+|0", 2, "YEAR is already on line 1"),
        (props.MALE_LIFETABLE, "DATA\n0|0.1\n1+|12,5", 4, "divide a rate per thousand by 1000"),
        (props.SURNAME, "DATA\nA|.25\nB|.15\nC|.1\nTotal|.5", 6, "'Total' holds the total of the others"),
        (props.SURNAME, "DATA\nA|.5\nB|.5\nTotal surnames|1", 5, "holds the total of the others"),
        (props.SURNAME, "DATA\nA|.2\nB|.1\nGrand Total|1", 5, "holds the total of the others"),
        (props.SURNAME, "DATA\nA|.5\nData\nB|.5", 4, "needs 1"),
        (props.ORDERED_BIRTH, "LABELS|0|1+\nDATA\n0-49|0|0\n50+|0", 5, "seems cut off"),
        (props.ORDERED_BIRTH, "LABELS|0|1+\nDATA\n0+||0", 4, "a value is missing"),
        (props.SURNAME, "DATA\nRoss|0.6\nReid|0.4\nTotal|1", 5, "'Total' holds the total of the others"),
        (props.SURNAME, "DATA\nRoss|0.6\nReid|0.4\n|100%", 5, "'' holds the total of the others"),
        (props.SURNAME, "DATA\nRoss|0.6\n#NAME?|0.4", 4, "a spreadsheet's error, not a name"),
        (props.MALE_CAUSE, "LABELS|A|B|Sum\nDATA\n0+|0.5|0.5|1", 2, "'Sum' holds the total of the others"),
        (props.MALE_CAUSE, "LABELS|A|B||\nDATA\n0+|0.5|0.5|1", 4, "has 3 values, but needs 2"),
        (props.MALE_OCCUPATION, "LABELS   Coal Miner\nDATA\n0+ 0.5 0.5", 4, "labels hold spaces too"),
        (props.RATIO_BIRTH, "DATA\n1900|0.5\n1900|0.6", 4, "1900 stands here and in birth/ratio_birth/a, line 3"),
    ],
)
def test_damage_is_a_fault(read, prop, text, line, words):
    (fault,) = read(prop, text).faults
    assert fault.line == line and words in fault.cause


@pytest.mark.parametrize(
    ("prop", "text", "words"),
    [
        (props.MALE_LIFETABLE, "DATA\n0-49|0.1\n", "Was the file cut off?"),
        (props.ORDERED_BIRTH, "LABELS|0+\nDATA\n15-29|0.1\n", "Was the file cut off?"),
        (props.MALE_LIFETABLE, "DATA\n0-69|0.01\n70-74|0.1", "Was the file cut off?"),
        (props.MIGRATION, "DATA\n0-17|0\n18-35|0.01", "Was the file cut off?"),
        (props.ADULTEROUS_BIRTH, "DATA\n0-14|0", "Was the file cut off?"),
        (props.SURNAME, "DATA\nRoss|0.6\nReid|0.1", "Was the file cut off?"),
        (props.SURNAME, "DATA\nMÃ¼ller|1", "line 3: 'MÃ¼ller' looks garbled"),
        (props.MALE_LIFETABLE, "GENDER F\nDATA\n0+|0.1", "line 2: the sex is F, but this folder is for males"),
        (props.MARRIAGE, "15-19|0.5\nDATA\n20+|0.9", "line 2: row 15-19 stands above DATA"),
    ],
)
def test_what_may_be_damage_is_a_warning(read, prop, text, words):
    parsed = read(prop, text)
    assert not parsed.faults and words in str(*parsed.warnings)


@pytest.mark.parametrize(
    ("text", "shares"),
    [
        ("Total|0.1\nRoss|0.5\nData|0.4", {"Data": 0.4, "Ross": 0.5, "Total": 0.1}),
        ("Ross, Jr|0.5\nA;B,C|0.5", {"A;B,C": 0.5, "Ross, Jr": 0.5}),
        ('"# a, b\n # c, d\nRoss|1,000', {"Ross": 1}),
        ('"|0.5\n"Wee" Tam|0.5', {'"': 0.5, '"Wee" Tam': 0.5}),
        ("Ross   0,75\nReid   0,25", {"Reid": 0.25, "Ross": 0.75}),
    ],
)
def test_what_only_looks_like_damage(read, text, shares):
    (table,) = read(props.SURNAME, f"DATA\n{text}").tables
    assert dict(zip(table.rows, table.values[:, 0], strict=True)) == shares


def test_semicolons_in_every_name_of_a_file_with_commas(tmp_path):
    (tmp_path / "a").write_text("YEAR,1900\nDATA\nWeaver; wool,0.5\nWeaver; silk,0.5\n")
    assert table_of(props.SURNAME, read_document(tmp_path / "a", "a")).rows == ["Weaver; silk", "Weaver; wool"]


def test_labels_take_the_format_of_their_column_and_a_last_one_may_be_blank(read):
    assert read(props.ORDERED_BIRTH, "LABELS|0,00E+00|1.00|2+\nDATA\n0+|0|0|0").tables[0].columns == ["0", "1", "2+"]
    assert read(props.MALE_CAUSE, 'LABELS|A| |""|\nDATA\n0+|0.25|0.75').tables[0].values.tolist() == [[0.75, 0.25]]


def test_repeated_rows_of_occupation_changes_are_averaged_without_a_warning(read):
    parsed = read(props.MALE_OCCUPATION_CHANGE, "LABELS|A|B\nDATA\na|1|0\na|0.5|0.5")
    assert (parsed.tables[0].values.tolist(), parsed.warnings) == ([[0.75, 0.25]], [])


def test_faults_of_one_kind_do_not_hide_another(read):
    rows = "".join(f"{age}|{age + 2}\n" for age in range(50))
    faults = read(props.MARRIAGE, f"DATA\n{rows}50+|n/a").faults
    assert len(faults) == 12 and "40 more such faults" in str(faults) and "'n/a' is not a number" in str(faults)


def test_a_file_name_that_is_not_utf8(read):
    assert read(props.MARRIAGE, "DATA\n0+|1", os.fsdecode(b"m\xe4nner")).tables[0].file.endswith(r"m\xe4nner")


def test_a_life_table_cut_anywhere_before_its_last_number_is_noticed(tmp_path):
    whole = props.files_of(props.MALE_LIFETABLE, EXAMPLE)[0].read_bytes()
    (tmp_path / props.MALE_LIFETABLE.folder).mkdir(parents=True)
    for size in range(0, whole.rindex(b"\t") + 2, 3):
        (tmp_path / props.MALE_LIFETABLE.folder / "a").write_bytes(whole[:size])
        parsed = parse(tmp_path, [props.MALE_LIFETABLE])
        assert parsed.faults or parsed.warnings, whole[:size]


@pytest.mark.parametrize("header", ["Data:|", "|Data", "Data", "Data:\nSOURCE|census of 1901", "Data\nSOURCE|NRS"])
def test_a_heading_above_the_real_data_line(read, header):
    parsed = read(props.SURNAME, f"{header}\nDATA\nRoss|1\n")
    assert not parsed.faults and parsed.tables[0].rows == ["Ross"]
