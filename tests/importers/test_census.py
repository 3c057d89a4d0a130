"""`import census` and `compare`, on an invented pit village that is unlike the Victorian example and Cornwall."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest

from tests.importers.support import rows_of, run_import, serving, snapshot, tables_of
from tests.support.commands import valipop
from valipop_core import example_inputs, simulate
from valipop_core.cli import compare
from valipop_core.errors import ValipopError
from valipop_core.importers.census.ages import AgesOfAdults
from valipop_core.importers.census.classes import class_of
from valipop_core.importers.census.families import FamilySize
from valipop_core.importers.census.lesson import District, Draft
from valipop_core.inputs import properties as props
from valipop_core.inputs.customs import customs_in
from valipop_core.inputs.geography import read_geography
from valipop_core.inputs.parse import parse
from valipop_core.transcripts.transcript import read_transcript
from valipop_core.validation.realism import households, places, work
from valipop_core.validation.realism.census import are_alike, figures_in

PARISHES = [
    f"{start}{end}"
    for start in ("Hough", "Seg", "Cram", "Wid", "Pel")
    for end in ["ton", "ley", "ope", "burn", "worth", "side"]
]


def village(count=400):
    """One head in ten is a farmer with a maid, and one in three a miner with a lodger. The young have other names."""
    luck = np.random.default_rng(1)
    for home in range(count):
        age, surname, is_farmer = int(luck.integers(24, 64)), f"Ro{'bcdfglmnpt'[home % 10]}son", home % 10 == 0
        members = [("Head", "M", "M", age + 3, "Farmer of 9 Acres" if is_farmer else "Coal Miner")]
        members += [("Wife", "M", "F", age, "Miner's Wife")]
        for child in (child for child in range(age - 23, age - 38, -3) if 0 <= child < 20):
            is_boy = luck.random() < 0.5
            title = "Putter" if is_boy and child >= 12 else "Scholar" if 5 <= child < 12 else ""
            members += [("Son" if is_boy else "Dau", "U", "FM"[is_boy], child, title)]
        members += [("Servnt", "U", "F", int(luck.integers(15, 25)), "Dairy Maid")] * is_farmer
        members += [("Lodger", "U", "M", int(luck.integers(20, 35)), "Coal Miner")] * (home % 3 == 0 and not is_farmer)
        for relation, condition, sex, years, title in members:
            forename = {"M": ("Cuthbert", "Edwin J"), "F": ("Dorothy", "Ada")}[sex][years < 10]
            born = PARISHES[0] if luck.random() < (0.55 if years < 15 else 0.15) else luck.choice(PARISHES[1:])
            yield 1861, home, PARISHES[0], surname, forename, relation, condition, sex, years, title, born


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    folder = tmp_path_factory.mktemp("village")
    columns = [
        "year",
        "household",
        "parish",
        "surname",
        "forename",
        "relation",
        "condition",
        "sex",
        "age",
        "occupation",
        "birthplace",
    ]
    pd.DataFrame(village(), columns=columns).to_csv(folder / "village.csv", index=False)
    grid = [(name, 54.8 + 0.04 * (i // 6), -1.6 + 0.07 * (i % 6)) for i, name in enumerate(PARISHES)]
    pd.DataFrame(grid, columns=["name", "lat", "lon"]).to_csv(folder / "places.csv", index=False)
    return folder / "village.csv", folder / "places.csv"


@pytest.fixture(scope="module")
def counted(files, tmp_path_factory):
    """An empty folder cannot be run, so its tables are as they were counted."""
    return run_import("census", files[0], "--places", files[1], into=tmp_path_factory.mktemp("counted"))


def shares_at(inputs, prop, age):
    (table,) = tables_of(inputs, prop)
    return dict(zip(table.columns, table.by_age[age], strict=True))


def test_forenames_go_by_sex_and_year_of_birth_without_middle_names(counted):
    boys = serving(counted, props.MALE_FORENAME, 1800, 1900)
    assert rows_of(boys[1820])["Cuthbert"] > 0.95 and rows_of(boys[1856])["Edwin"] > 0.9 < rows_of(boys[1900])["Edwin"]
    assert set(serving(counted, props.FEMALE_FORENAME, 1845, 1845)[1845].rows) == {"Ada", "Dorothy"}
    assert list(rows_of(*tables_of(counted, props.SURNAME)).values()) == pytest.approx([0.1] * 10)
    customs = customs_in(counted)
    assert customs["middle_names"][1856] > 0.5 > 0.01 > customs["middle_names"][1826]
    assert [*customs["census_initials"].values(), *customs["visitors"].values()] == [1, 0]


def test_work_goes_by_age_and_servants_by_the_heads_title(counted):
    assert shares_at(counted, props.MALE_OCCUPATION, 8)["Scholar"] > 0.9
    assert shares_at(counted, props.MALE_OCCUPATION, 8)["Coal Miner"] == 0
    assert shares_at(counted, props.MALE_OCCUPATION, 14)["Putter"] > 0.9
    assert shares_at(counted, props.FEMALE_OCCUPATION, 45)[""] > 0.99
    classes = pd.read_csv(counted / props.CLASSES.folder / "classes.csv", comment="#", index_col=0)
    assert classes.loc[["Farmer", "Coal Miner"], "employs"].tolist() == [1, 0]
    assert classes.loc[["Dairy Maid", "Coal Miner"], "service"].tolist() == [1, 0]
    assert shares_at(counted, props.MALE_HOUSEHOLD, 28)["lodger"] > 0.9


def test_classes():
    titles = {"Mine Agent": "Professions", "Mine Smith": "Crafts", "Coal Hewer": "Miners", "Ag Lab": "Labourers"}
    titles |= {"Farm Servt": "Servants", "Retired Farmer": "unpaid", "Yeoman": "Farmers", "Cooper": "Crafts"}
    assert {title: class_of(title) for title in titles} == titles


def test_the_village_is_set_among_the_places_that_its_people_came_from(counted):
    parishes = read_geography(counted).parishes
    assert set(parishes.names) == set(PARISHES) and np.count_nonzero(parishes.size) > 20
    assert parishes.size[parishes.names.index(PARISHES[0])] == pytest.approx(parishes.size.max(), abs=1)


def test_a_parish_that_the_places_lack_is_added_with_a_note(files, tmp_path, capsys):
    pd.read_csv(files[1])[1:].to_csv(tmp_path / "places.csv", index=False)
    inputs = run_import("census", files[0], "--places", tmp_path / "places.csv", into=tmp_path / "inputs")
    assert "--places lacks Houghton" in capsys.readouterr().out and "Houghton" in read_geography(inputs).parishes.names


def test_without_relations_or_birthplaces_it_learns_the_rest_and_says_so(files, tmp_path, capsys):
    pd.read_csv(files[0]).drop(columns=["relation", "condition", "birthplace"]).to_csv(tmp_path / "old.csv")
    inputs = run_import("census", tmp_path / "old.csv", into=tmp_path / "inputs")
    said = capsys.readouterr().out
    assert "could not learn how the single live, since the census has no relation" in said
    assert "could not learn how often people move, since the census has no birthplace" in said
    assert tables_of(inputs, props.MALE_OCCUPATION) and not (inputs / "moves").exists()


@pytest.mark.parametrize(
    ("places", "cause"), [("name,lat,lon\nLyon,45,4", "--places has none of the census's"), ("name\nLyon", "lacks")]
)
def test_a_failed_import_changes_nothing(files, inputs, tmp_path, places, cause):
    before = snapshot(inputs)
    (tmp_path / "places.csv").write_text(places)
    with pytest.raises(ValipopError, match=f"(?s){cause}.*Nothing was changed"):
        run_import("census", files[0], "--places", tmp_path / "places.csv", into=inputs)
    assert snapshot(inputs) == before


def test_a_fitted_twin_is_like_the_village(files, tmp_path, capsys):
    """Without the import, an eighth of households have a lodger, and they have 4.3 people."""
    shutil.copytree(example_inputs("victorian"), tmp_path / "inputs")
    keys = {"tS": "1740-01-01", "t0": "1850-01-01", "tE": "1870-01-01", "t0_pop_size": 5000, "customs": "british"}
    keys |= {"set_up_br": 0.0345, "set_up_dr": 0.0225, "census_dates": "1861-04-07", "separation_model": "yearly"}
    config = {"var_data_files": tmp_path / "inputs", **keys}
    (tmp_path / "config.yaml").write_text("".join(f"{key}: {value}\n" for key, value in config.items()))
    run_import("census", files[0], "--places", files[1], into=tmp_path)

    keys["t0_pop_size"] = 20_000  # Then chance in each mark is under a quarter of its leeway.
    run, parishes = simulate(tmp_path / "inputs", seed=100, **keys), read_geography(tmp_path / "inputs").parishes
    real, made = (figures_in(own, parishes) for own in (read_transcript(files[0]).people, run.census(1861)))
    marks = [households.MARKS[key] for key in ("size", "lodger")] + [work.MARKS[key] for key in ("wives", "boys")]
    marks += [places.MARKS[key] for key in ("children born here", "adults born here", "adults nearby")]
    assert [(mark.label, real[mark], made[mark]) for mark in marks if not are_alike(mark, real[mark], made[mark])] == []
    compare.print_marks(run, read_transcript(files[0], parishes.names), parishes)
    lodgers = rf"With a lodger, % +30.00 +{made[households.MARKS['lodger']]:.2f}\n"
    assert re.search(lodgers, capsys.readouterr().out)
    assert run.summary["verdict"] == "pass"

    # Nobody in the village is over 66, so some emigrate, but only in the ten years before its census.
    emigrated = run.people["emigration_date"].dt.year.value_counts()
    assert emigrated.loc[range(1851, 1861)].min() > 2 * emigrated.drop(range(1851, 1861)).max()


@pytest.mark.parametrize("old", [100_000, 99_500, 50_000])
def test_those_of_an_age_that_the_district_lacks_emigrate_until_as_few_are_left(old):
    real, made = (
        pd.DataFrame({"age": np.repeat([30, 40, 50, 60, 70], [*4 * [100_000], own])}) for own in (old, 100_000)
    )
    lesson = AgesOfAdults(District(real, 1861, None, None, 1861, 0, []))
    lesson.correct(Draft(1, made, None))
    if old > 99_000:  # Chance alone moves the two counts apart by 630.
        assert lesson.rates is None
    else:
        assert np.exp(-10 * lesson.rates) == pytest.approx([1, 1, 1, 1, 0.5], abs=0.01)


def test_fertility_rises_most_where_births_are_far_apart(files):
    """The factor shortens only the wait beyond the shortest mean interval, so young mothers gain little."""
    people, fertility = (
        read_transcript(files[0]).people,
        parse(example_inputs("victorian"), [props.ORDERED_BIRTH]).tables,
    )
    lesson = FamilySize(District(people, 1861, None, None, 1861, 0, fertility))
    lesson.later = 3
    _, table, values = next(own for own in lesson._births() if own[0] == lesson.years.start + 1)
    times = values.sum(axis=1) / np.maximum(table.values.sum(axis=1), 1e-9)
    assert 1 < times[table.row_of_age[27]] < 1.2 < 1.5 < times[table.row_of_age[42]] < 3
    assert values[:, 0] == pytest.approx(table.values[:, 0])


def test_a_mark_has_no_figure_without_its_column(files):
    people, parishes = read_transcript(files[0]).people, read_geography(example_inputs("victorian")).parishes
    whole, part = (figures_in(own, parishes) for own in (people, people.assign(relation=None)))
    assert (whole[households.MARKS["servant"]], part[households.MARKS["servant"]]) == (10, None)
    assert whole[households.MARKS["size"]] == part[households.MARKS["size"]] == len(people) / 400


@pytest.mark.parametrize(
    ("key", "real", "alike", "unlike"), [("lodger", 10, 15, 4), ("lodger", 50, 60, 39), ("size", 5, 4.8, 4.6)]
)
def test_marks_are_alike_within_five_points_or_a_fifth_and_sizes_within_a_third_of_a_person(key, real, alike, unlike):
    assert [are_alike(households.MARKS[key], real, made) for made in (alike, unlike, None)] == [True, False, None]


def test_compare_needs_a_finished_run(files, tmp_path):
    done = valipop("compare", tmp_path, files[0])
    assert done.returncode == 1 and "is not a finished run" in done.stdout


def test_no_name_in_a_written_table_is_a_formula_and_each_is_read_back_as_it_was(files, tmp_path):
    census, parishes = tmp_path / "village.csv", tmp_path / "places.csv"
    census.write_text(files[0].read_text().replace("Putter", "=Putter"))
    parishes.write_text(files[1].read_text().replace("Pelton", "=1+1").replace("Pelley", "@x@"))
    run_import("census", census, "--places", parishes, into=(inputs := tmp_path / "inputs"))
    written = "".join(path.read_text() for path in inputs.rglob("*.*"))
    assert "\n'=Putter," in written and not re.search("(?m)(^|,|\t)[=@]", written)
    assert {"=1+1", "@x@"} < set(read_geography(inputs).parishes.names)
    assert "=Putter" in parse(inputs, [props.CLASSES]).tables[0].rows
    assert shares_at(inputs, props.MALE_OCCUPATION, 14)["=Putter"] > 0.9
