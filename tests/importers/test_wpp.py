import csv
from math import exp

import pytest

from tests.importers.support import death_rate, edit, rows_of, run_import, serving, snapshot, tables_of, write_wpp
from valipop_core.errors import ValipopError
from valipop_core.importers import wpp
from valipop_core.importers.published import sources_in
from valipop_core.inputs import properties as props
from valipop_core.inputs.infancy import years_lived_in_infancy


@pytest.fixture
def source(tmp_path):
    return write_wpp(tmp_path / "wpp")


@pytest.fixture(scope="module")
def imported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wpp")
    return run_import("wpp", write_wpp(folder / "wpp"), "--country", "Ruritania", into=folder / "inputs")


def convert(source, country="Ruritania"):
    return wpp.convert(sources_in([source]), country)


def test_each_period_serves_its_own_five_years(imported):
    fertility = serving(imported, props.ORDERED_BIRTH, 1950, 1959)
    assert [table.by_age.sum() for table in fertility.values()] == pytest.approx([6] * 5 + [3] * 5)
    deaths = serving(imported, props.MALE_LIFETABLE, 1950, 1959)
    assert [table.file[-13:-4] for table in deaths.values()] == ["1950-1954"] * 5 + ["1955-1959"] * 5


def test_central_rates_become_yearly_probabilities(imported):
    girls, boys = (rows_of(tables_of(imported, prop)[0]) for prop in (props.FEMALE_LIFETABLE, props.MALE_LIFETABLE))
    assert [table["0"] / years_lived_in_infancy(table["0"]) for table in (girls, boys)] == pytest.approx([0.12, 0.12])
    # At such mortality, Coale and Demeny's girls of 1-4 die after 1.361 years.
    assert 1 - (1 - girls["1-4"]) ** 4 == pytest.approx(4 * 0.02 / (1 + (4 - 1.361) * 0.02))
    assert girls["80-84"] == pytest.approx(1 - exp(-death_rate(80)))
    assert girls["100+"] == pytest.approx(1 - exp(-death_rate(100)))


def test_a_groups_share_of_fertility_is_spread_over_its_five_years(imported):
    rates = rows_of(tables_of(imported, props.ORDERED_BIRTH)[0])
    assert (rates["0-14"], rates["25-29"], rates["50+"]) == pytest.approx((0, 6 * 0.30 / 5, 0))


def test_boys_to_a_girl_become_a_share_of_births(imported):
    shares = rows_of(tables_of(imported, props.RATIO_BIRTH)[0])
    assert (shares["1954"], shares["1955"]) == pytest.approx((1.051 / 2.051, 1.125 / 2.125))


def test_the_structure_counts_people_and_closes_the_open_group(imported):
    lines = (imported / "population/structure/population.csv").read_text().splitlines()
    rows = list(csv.reader(line for line in lines if not line.startswith("#")))
    assert ["0", "5", "Female", "Ruritania", "1950", "1955", "100125"] in rows
    assert ["100", "105", "Male", "Ruritania", "1950", "1955", "10250"] in rows
    assert len(rows) == 1 + 2 * 2 * 21


def test_every_file_credits_its_source(imported):
    texts = [content.decode() for content in snapshot(imported).values() if content]
    assert len(texts) == 8 + 4 * 5
    assert all("United Nations" in text[:200] and "Ruritania" in text[:200] for text in texts)


@pytest.mark.parametrize(
    ("wanted", "name"),
    [("RURITANIA", "Ruritania"), ("cote d'azur", "Côte d'Azur"), ("1", "Côte d'Azur"), ("upper ruritania", "Upper")],
)
def test_a_country_is_found_by_name_or_code(source, wanted, name):
    assert convert(source, wanted).population.startswith(name)


@pytest.mark.parametrize(
    ("wanted", "message"),
    [("Ruritanya", "nearest names are: Ruritania"), ("URR", "nearest names are: Upper"), (None, "several countries")],
)
def test_a_misspelt_or_absent_country_gets_names(source, wanted, message):
    with pytest.raises(ValipopError, match=message):
        convert(source, wanted)


def as_csv(text, separator):
    return "".join(separator.join(f'"{cell}"' for cell in line.split("\t")) + "\n" for line in text.splitlines())


SAVED = {
    "UTF-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "Windows-1252": lambda text: text.replace("-", "\u2013").encode("cp1252"),
    "commas and a title": lambda text: ("From the UN\n\n" + as_csv(text, ",")).encode("utf-8-sig"),
    "semicolons and decimal commas": lambda text: as_csv(text.replace(".", ","), ";").encode(),
    "padded": lambda text: text.replace("\n", "\t\t\r\t\t\r").encode(),
    "whole numbers with a point": lambda text: text.replace("\n2\t", "\n2.0\t").encode(),
    "by R": lambda text: text.replace("1950-1955", "X1950.1955").encode(),
}


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_files_as_people_save_them_give_the_same_tables(source, save):
    clean = convert(source).files
    for path in source.iterdir():
        path.write_bytes(save(path.read_text(encoding="utf-8")))
    (source / "._mxF.txt").write_bytes(b"\0\5")
    assert convert(source).files == clean


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("mxF", "2\tRuritania\t1\t0.02", "2\tRuritania\t1\tO.02", "mxF.txt, line 25: 'O.02' is not a number"),
        ("mxF", "2\tRuritania\t1\t0.02", "2\tRuritania\t1\t-0.02", "line 25: -0.02 is negative"),
        ("mxM", "2\tRuritania\t0\t0.12", "2\tRuritania\t0\t120", "line 24: a death rate of 120 is too high"),
        ("mxM", "2\tRuritania\t50\t", "9\tOther\t50\t", "45-49 are followed by 55-59, so 50-54 has no row"),
        ("mxM", "2\tRuritania\t100\t", "9\tOther\t100\t", "ages stop at 95-99"),
        ("popF", "2\tRuritania\t5-9", "2\tRuritania\t05-Sep", "line 24: '05-Sep' is not an age.*date"),
        ("percentASFR", "2\tRuritania\t25-29\t30", "2\tRuritania\t25-29\t3", "of 1950-1954 sum to 73, not 100"),
        ("sexRatio", "Ruritania\t1.051", "Ruritania\t105.1", "line 3: 105.1 in 1950-1954 is not a ratio"),
        ("tfr", "2\tRuritania", "9\tOther", "tfr.txt: there are no rows for Ruritania"),
        ("tfr", "\t2.7\t2018\n2", "\t2.7\t2018\n2\tRuritania\t1\t1\t2018\n2", "already on line 3"),
        ("tfr", "1955-1960", "1950-1955", "line 1: the heading '1950-1955' stands twice"),
    ],
)
def test_damage_is_named(source, file, old, new, message):
    edit(source / f"{file}.txt", old, new)
    with pytest.raises(ValipopError, match=message):
        convert(source)


def test_half_of_a_pair_of_files_is_refused(source):
    (source / "percentASFR.txt").unlink()
    with pytest.raises(ValipopError, match=r"tfr.txt: this file needs percentASFR"):
        convert(source)


def test_a_period_with_a_missing_value_is_left_out_with_a_note(source):
    conversion = convert(edit(source / "tfr.txt", "Ruritania\t6", "Ruritania\tNA").parent)
    assert list(conversion.files[props.ORDERED_BIRTH.folder]) == ["1955-1959.txt"]
    assert "left out 1950-1954" in conversion.notes[0]


def test_projected_fertility_continues_the_estimates(source):
    (source / "tfrprojMed.txt").write_text("country_code\tname\t1955-1960\n2\tRuritania\t2\n")
    edit(source / "tfr.txt", "1955-1960", "unused")
    assert "\n25-29\t0.12\n" in convert(source).files[props.ORDERED_BIRTH.folder]["1955-1959.txt"]


def test_the_supplemental_files_of_the_published_folder_are_ignored(source):
    expected = convert(source).files
    for name in ("tfr", "e0F", "e0M"):
        (source / f"{name}_supplemental.txt").write_text("country_code\tcountry\t1900-1905\n2\tRuritania\t7\n")
    assert convert(source).files == expected
