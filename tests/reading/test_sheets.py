import re

import pytest

from valipop_core.errors import InputError
from valipop_core.reading.cells import guess_separator, split_rows
from valipop_core.reading.sheets import read_sheet


@pytest.fixture
def saved(tmp_path):
    def saved(text):
        (tmp_path / "file").write_text(text, "utf-8")
        return tmp_path / "file"

    return saved


@pytest.mark.parametrize(
    "text",
    [
        'place,age_start,value\n"Ayr, North",0,0.5\nSkye,5,1234.5',
        "People, by age; 1900\n\nValue;Age Start;PLACE;;\n0,5;0;Ayr, North;;\n;;;;\n1.234,5;5;Skye;;\n",
        'sep=,\n"place","age_start","value",""\n"Ayr,\nNorth","0","0,5",""\n# note\n"Skye","5","1 234,5",""',
        "place\tage_start \tvalue\nAyr,\xa0North\t0\t50%\n \n Skye \t5.0\t1234.5\t\t",
        '  place  age_start  value\n  "Ayr, North"  0  0.5\n  Skye   5 \t 1234.5',
    ],
)
def test_ways_to_save_one_table(saved, text):
    sheet = read_sheet(saved(text), "f", ["age_start", "value"])
    assert sheet.texts("place") == ["Ayr, North", "Skye"]
    assert (sheet.numbers("age_start").tolist(), sheet.numbers("value").tolist()) == ([0, 5], [0.5, 1234.5])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,value\n0,0,5", "f, line 2: this row has 3 cells, but the header has 2"),
        ("title\nage,worth\n0,1", "f, line 2: the header 'age,worth' lacks value"),
        ("0,1", "f: none of the first 100 lines is a header with the columns age, value"),
        ("age,value\n", "f, line 1: there are no rows"),
        ("age,value,Value\n0,1,2", "f, line 1: the column value stands twice"),
        ("age,value\n\n0,1\n5", "f, line 4: in value, a value is missing"),
        ("age;value\n0;1.234\n5;987", "f, line 2: in value, '1.234' could be 1.234 or 1234"),
        ("age,value\n" + "0,#REF!\n" * 50, "f, line 12: 40 more such faults start here"),
    ],
)
def test_faults_in_a_table(saved, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read_sheet(saved(text), "f", ["age", "value"]).numbers("value")


@pytest.mark.parametrize("separator", ["\t", ",", ";"])
def test_a_stray_quote_swallows_nothing(separator):
    rows = [['"Big John', "1"], ['O"Neil', "2"], ['"Wee" Tam', "3"], ['Say "hi"', "4"]]
    assert [row.cells for row in split_rows([separator.join(row) for row in rows], separator)] == rows


@pytest.mark.parametrize("text", ["MARY   2,6\nANN   0,4", "MARY;2,6\nANN;0,4", 'MARY,"2,6"\nANN,"0,4"'])
def test_a_table_without_a_header(text):
    lines = text.splitlines()
    assert [row.cells for row in split_rows(lines, guess_separator(lines))] == [["MARY", "2,6"], ["ANN", "0,4"]]
