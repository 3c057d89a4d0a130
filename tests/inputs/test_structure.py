from dataclasses import fields
from datetime import date

import numpy as np
import pytest

from tests.support.runs import settings_for
from tests.support.structures import HEADER, START, csv_of, read, write_structure_files
from valipop_core.errors import InputError
from valipop_core.inputs import properties as props
from valipop_core.inputs.structure_checks import check_structure
from valipop_core.inputs.structure_choice import choose_structure
from valipop_core.storage.inputs import read_structure, write_structure

GIRLS = {(0, 5, "Female", "Ayr"): 300, (5, 10, "Female", "Ayr"): 100, (10, 15, "Female", "Ayr"): 100}
FOUR = {(low, low + 10, sex, "Ayr"): 1 for sex in "FM" for low in (0, 10)} | {(0, 10, "F", "Oban"): 1}


def bins(structure):
    return list(zip(structure.age_start, structure.age_end, structure.share, strict=True))


def test_a_cut_bin_keeps_the_share_of_its_width():
    # Ages 6 to 8 of 100 people hold 40, beside 60 who are wholly in the range.
    structure = read(csv_of({(5, 10, "F", ""): 100, (6, 8, "M", ""): 60}), age_start=6, age_end=8)[1]
    assert np.allclose(bins(structure), [(6, 8, 0.4), (6, 8, 0.6)])
    assert np.allclose(bins(read(csv_of(GIRLS), age_start=4, untracking_age=7)[1]), [(4, 5, 0.6), (5, 7, 0.4)])


def test_a_fixed_age_keeps_the_one_bin_that_holds_it():
    assert bins(read(csv_of(GIRLS), age_start=5, age_end=5)[1]) == [(5, 10, 1)]


@pytest.mark.parametrize(
    ("first", "start", "oldest"), [("1900", "1900", 10), ("1899", "1899", 5), ("1890", "1890", 5), ("1700", "1905", 10)]
)
def test_the_table_is_the_latest_by_the_start_which_is_t0_if_none_is_as_early_as_ts(first, start, oldest):
    text = HEADER + "".join(f"\n0,{end},F,,{year},{year},1" for year, end in ((1906, 15), (1890, 5), (1900, 10)))
    structure = read(text, tS=f"{first}-01-01", t0="1905-01-01", tE="1910-01-01")[1]
    assert (structure.start, structure.age_end.tolist()) == (date(int(start), 1, 1), [oldest])


@pytest.mark.parametrize(
    ("scaling", "factors"),
    [
        (csv_of({(10, 20, "Male", "Ayr"): 3, (0, 10, "Female", "Oban"): 0}), [1, 1, 1, 3, 0]),
        ("sex,value\nFemale,2", [2, 2, 1, 1, 2]),
        ("age_start,age_end,value\n5,20,3", [2, 3, 2, 3, 2]),
        ("sex,location,value\nM,,2\n,Ayr,3", [3, 3, 6, 6, 1]),
        ("location,year_start,value\nOban,1850,9\nOban,1900,2\nOban,1901,7", [1, 1, 1, 1, 2]),
    ],
)
def test_scaling_multiplies_the_matching_cells(scaling, factors):
    assert read(csv_of(FOUR), scaling)[1].share == pytest.approx(np.array(factors) / sum(factors))


def test_a_spreadsheets_file_without_locations_reads_and_is_stored_whole(tmp_path):
    text = (
        "\ufeffCensus\r\nValue;Sex;Age start;Age end;Year start\r\n1,5;MALE;0;0,5;1900\r\n0,5;women;0;1;1900\r\n;;\r\n"
    )
    structure = read(text)[1]
    assert (bins(structure), structure.locations) == ([(0, 1, 0.25), (0, 0.5, 0.75)], ())
    write_structure(structure, tmp_path / "stored")
    for field in fields(structure):
        assert np.array_equal(getattr(read_structure(tmp_path / "stored"), field.name), getattr(structure, field.name))


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("15,20,Both,Ayr,1900,1901,1", "the sex is 'Both'"),
        ("15,20,F,,1900,1901,1", "the location is missing"),
        ("15,20,F,#REF!,1900,1901,1", "'#REF!' is a spreadsheet's error, not a place"),
        ("15,#N/A,F,Ayr,1900,1901,1", "in age_end, '#N/A' is a spreadsheet's"),
        ("15,20,F,Ayr,1900,1901,-1", "-1 is negative"),
        ("15,20,F,Ayr,1900,1901", "a value is missing"),
        ("15,20,F,Ayr,1900,1901,many", "'many' is not a number"),
        ("15,15,F,Ayr,1900,1901,1", "age_end 15 must be above"),
        ("15,999,F,Ayr,1900,1901,1", "above the limit of 150"),
        ("15,20,F,Ayr,1900,1899,1", "year_end 1899 is before"),
        ("14,20,F,Ayr,1900,1901,1", "overlap those of line 4"),
        ("0,5,F,Ayr,1900,1901,1", "overlap those of line 2"),
    ],
)
def test_a_bad_row_is_named(tmp_path, row, cause):
    assert check_structure(tmp_path) == ([], [])
    write_structure_files(tmp_path, csv_of(GIRLS) + row)
    (fault,), _ = check_structure(tmp_path)
    assert (fault.file, fault.line) == ("population/structure/all.csv", 5) and cause in fault.cause


@pytest.mark.parametrize(
    ("text", "scaling", "changes", "message"),
    [
        (None, None, {}, "population/structure: this folder is missing"),
        (csv_of(GIRLS, 1901), None, {}, "earliest year_start is 1901, which is after the run's start in 1900"),
        (csv_of(GIRLS), csv_of(GIRLS, 1950), {}, "scaling/all.csv: the earliest year_start is 1950"),
        (csv_of(GIRLS), None, {"age_start": 15}, "nobody is left after age_start = 15"),
        (csv_of(GIRLS), None, {"age_start": 8, "age_end": 8, "untracking_age": 7}, "nobody is left"),
        (csv_of(GIRLS), "value\n0", {}, "nobody is left after population/scaling"),
        (csv_of(dict.fromkeys(GIRLS, 0)), None, {}, "every value is 0"),
        (csv_of(GIRLS), "gender,value\nF,2", {}, "line 1: the column 'gender' is none of age_start, age_end, sex"),
        (csv_of(GIRLS), "location,value\nAir,2", {}, "line 2: the structure has no location 'Air'"),
    ],
)
def test_a_structure_that_cannot_serve_the_run_is_refused(text, scaling, changes, message):
    with pytest.raises(InputError, match=message):
        read(text, scaling, **changes)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ({(low, low + 4, "F", ""): 1 for low in (0, 5, 10)}, "line 2: age_end is exclusive: write 5 in place of 4"),
        (
            {(0, 5, "F", place): n for place, n in (("Ayr", 1), ("Wick", 2), ("Total", 3))},
            "line 4: the location 'Total'",
        ),
    ],
)
def test_a_table_that_would_be_misread_is_refused(cells, message):
    with pytest.raises(InputError, match=message):
        read(csv_of(cells))


def test_missing_ages_are_warnings(tmp_path):
    write_structure_files(tmp_path, csv_of(GIRLS | {(16, 20, "F", "Ayr"): 1, (0, 5, "M", "Ayr"): 1}))
    faults, (gap, end) = check_structure(tmp_path)
    assert not faults and "line 4: no row has the ages from 15 to 16" in str(gap)
    assert "line 6: the ages of sex 'M' end at 5, and the other's at 20" in str(end)


BOYS = {(low, high, "Male", place): n for (low, high, _, place), n in GIRLS.items()}


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        (GIRLS, "only the sex 'F' here"),
        (GIRLS | BOYS | {(0, 15, "M", "Oban"): 1}, "line 8: in 1900 there is only the sex 'M' here"),
        (GIRLS | {(5, 15, "M", "Ayr"): 1}, "the ages of sex 'M' start at 5"),
        (GIRLS | dict.fromkeys(BOYS, 0), "every value for the sex 'M' is 0"),
        (GIRLS | dict.fromkeys(BOYS, 0) | {(15, 20, sex, "Ayr"): 1 for sex in "FM"}, "for children of the sex 'M'"),
    ],
)
def test_a_structure_that_lacks_a_sex_or_its_young_gets_a_warning(tmp_path, cells, words):
    write_structure_files(tmp_path, csv_of(cells))
    faults, (warning,) = check_structure(tmp_path)
    assert not faults and words in str(warning)


@pytest.mark.parametrize(
    ("text", "scaling", "words"),
    [
        (csv_of(dict.fromkeys(GIRLS, 0)), None, "every value is 0"),
        (csv_of(GIRLS), "location,value\nAir,2", "the structure has no location 'Air'"),
        (csv_of(GIRLS), "value\n0", "nobody is left after population/scaling"),
        (csv_of(GIRLS), 'value\n"1,125"', "could be 1.125 or 1125"),
    ],
)
def test_check_refuses_what_a_run_would(tmp_path, text, scaling, words):
    write_structure_files(tmp_path, text, scaling)
    (fault,), _ = check_structure(tmp_path)
    assert words in fault.cause


def test_a_location_is_one_place_in_any_letter_case():
    cells = {(0, 5, "F", "FIFE"): 1, (5, 10, "F", "Fife"): 1, (0, 10, "F", "Oban"): 4}
    structure = read(csv_of(cells), "location,value\nfife,3")[1]
    assert structure.locations == ("Fife", "Oban") and structure.share == pytest.approx([0.3, 0.3, 0.4])


def test_commas_mark_thousands_where_they_separate_the_cells():
    structure = read(csv_of({(0, 5, "F", ""): '"13,200"', (0, 5, "M", ""): 800}))[1]
    assert structure.share == pytest.approx([13200 / 14000, 800 / 14000])


@pytest.mark.parametrize("end", ["", "+", "Inf", 125])
def test_an_open_or_wide_last_bin_thins_out_by_the_life_table(tmp_path, end):
    for prop, dying in ((props.FEMALE_LIFETABLE, 0.3), (props.MALE_LIFETABLE, 0.5)):
        (tmp_path / prop.folder).mkdir(parents=True)
        (tmp_path / prop.folder / "a.txt").write_text(f"YEAR\t1900\nDATA\n0-94\t0.01\n95+\t{dying}\n")
    write_structure_files(tmp_path, csv_of({(*ages, sex, ""): 1 for sex in "FM" for ages in ((0, 95), (95, end))}))
    structure = choose_structure(tmp_path, settings_for(**START))
    for male, surviving in ((False, 0.7), (True, 0.5)):
        over = [structure.share[(structure.male == male) & (structure.age_start >= age)].sum() for age in (95, 100)]
        assert over == pytest.approx([0.25, 0.25 * surviving**5], abs=1e-5)
    # The cut at 100 takes those over 100, and not most of the bin's width.
    cut = choose_structure(tmp_path, settings_for(**START, age_end=100))
    assert cut.share[1] / cut.share[0] == pytest.approx(1 - 0.7**5, abs=1e-4)
