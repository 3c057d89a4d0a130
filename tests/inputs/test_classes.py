"""The table of occupations' classes, and what is taken from a title's words."""

from datetime import date

import pytest

from valipop_core.identities.titles import class_names, describe_titles
from valipop_core.inputs.parse import parse
from valipop_core.inputs.periods import rates_between
from valipop_core.inputs.properties import CLASSES, MALE_OCCUPATION
from valipop_core.limits import MAX_CLASSES

HEADER = "occupation,class,kind,service,employs\n"
TABLE = HEADER + "Farmer,I,,,0.5\nHind,II,work,yes,\nÉlève,II,school,,\n"


@pytest.fixture
def read(tmp_path):
    def read(*tables):
        files = {f"{CLASSES.folder}/{number}.csv": text for number, text in enumerate(tables)}
        files[f"{MALE_OCCUPATION.folder}/men.txt"] = "YEAR\t1851\nLABELS\t \tFARMER\tHind\nDATA\n0+\t0.5\t0.25\t0.25\n"
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text, "utf-8")
        return parse(tmp_path, [MALE_OCCUPATION, CLASSES])

    return read


@pytest.mark.parametrize(
    "text",
    [
        TABLE,
        "Our classes\n\n" + TABLE.replace(",", ";").replace("0.5", "0,5").replace("occupation", "Occupation"),
        TABLE.replace(",", "\t").replace("0.5", "50%").replace("yes", "TRUE").replace("school", "School"),
        TABLE + ",,,,\nhind,II,work,1,\n",
        TABLE.replace("Élève,II", "Élève,ii"),
        TABLE.replace("Hind,II,work,yes", "Hind.,(II),Work.,Yes."),
        TABLE.replace("Farmer,I,,,", "Farmer,I,NA,NA,") + "Pauper,NA,NA,NA,NA\nIdler,-,-,-,-\n",
    ],
)
def test_the_table_wins_over_the_words_of_a_title(read, text):
    parsed = read(text)
    assert (parsed.faults, parsed.warnings) == ([], [])
    rates = rates_between(parsed.tables, date(1850, 1, 1), date(1860, 1, 1), 12)
    titles = describe_titles(["FARMER", "Hind", "élève", "Dairy Farmer"], rates)
    assert class_names(rates) == ["I", "II"]
    assert titles.social_class.tolist() == [0, 1, -1, -1, -1]
    assert titles.employs[[0, 3]].tolist() == [0.5, 0.68]
    assert titles.service.tolist() == [0, 1, 0, 0, 0]
    assert titles.is_school.tolist() == [False, False, True, False, False]


@pytest.mark.parametrize(
    ("written", "classes"),
    [
        (["Professional.", "Professional", " professional*"], ["Professional"]),
        (["Semi-skilled", "Semi skilled", "Semi-skilled"], ["Semi-skilled"]),
        (["A", "A+", "A-", "1.2", "12", "1-2"], ["A", "A+", "A-", "1.2", "12", "1-2"]),
    ],
)
def test_stray_punctuation_makes_no_class_but_a_sign_does(read, written, classes):
    parsed = read(HEADER + "".join(f"Title {number},{name}\n" for number, name in enumerate(written)))
    assert class_names(rates_between(parsed.tables, date(1850, 1, 1), date(1860, 1, 1), 12)) == classes


def test_without_the_table_the_words_of_a_title_serve():
    titles = describe_titles(["Scholar", "Farmer's Servant", "Housemaid", "Civil Servant", "Retired Farmer"], {})
    assert titles.is_school.tolist() == [True, False, False, False, False, False]
    assert titles.is_work.tolist() == [False, True, True, True, False, False]
    assert titles.is_trade.tolist() == [False, False, False, True, False, False]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("occupation,class\nFarmer,I\n", "0.csv: these occupations have no row, and so no class: 'Hind'."),
        (TABLE.replace("employs", "employer"), "0.csv, line 1: these columns are not read: 'employer'."),
    ],
)
def test_warnings(read, text, warning):
    (found,) = read(text).warnings
    assert warning in str(found)


@pytest.mark.parametrize(
    ("tables", "fault"),
    [
        (["occupation,rank\nFarmer,I\n"], "line 1: the header 'occupation,rank' lacks class."),
        ([TABLE + ",III\n"], "line 5: the occupation is missing."),
        ([TABLE + "Smith,#N/A\n"], "line 5: '#N/A' is a spreadsheet's error, not a class."),
        ([TABLE + "Smith,III,craft\n"], "line 5: the kind 'craft' is none of work, school, unpaid."),
        ([TABLE + "Smith,III,,,68\n"], "line 5: in employs, '68' is not a share from 0 to 1"),
        ([TABLE + "Smith,III,,often\n"], "line 5: in service, 'often' is not a share from 0 to 1"),
        ([TABLE + "farmer,II\n"], "line 5: 'farmer' stands here and, with other values, in line 2."),
        ([HEADER + "".join(f"a{n},{n}\n" for n in range(MAX_CLASSES + 1))], f"and the limit is {MAX_CLASSES}."),
        ([TABLE, TABLE], "this folder holds one file, but has 0.csv, 1.csv."),
    ],
)
def test_faults(read, tables, fault):
    (found,) = read(*tables).faults
    assert fault in str(found)
