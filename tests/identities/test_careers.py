"""Careers in the example's population, with tables of work like those of an English county in the 1800s."""

import re
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from tests.support.chance import DEVIATIONS, assert_follows
from tests.support.families import Family, day
from tests.support.paths import EXAMPLE, SHARED, needs_shared
from tests.support.realism import A_FIFTH, assert_like_real
from tests.support.runs import changed, simulated
from valipop_core.identities.careers import careers_in_batches
from valipop_core.identities.occupations import drawn_each_decade
from valipop_core.identities.social_classes import social_classes
from valipop_core.inputs.properties import CLASSES, FEMALE_OCCUPATION, MALE_OCCUPATION, OCCUPATIONS
from valipop_core.interface.in_memory import RunInMemory
from valipop_core.interface.stages import Stages
from valipop_core.numerics.dates import birthday, day_number
from valipop_core.population.spells import Spells, spell_table
from valipop_core.report.page import report_page
from valipop_core.report.summary import summarise
from valipop_core.transcripts.transcript import read_transcript
from valipop_core.validation.fidelity.occupations import tally_occupations
from valipop_core.validation.fidelity.verdict import judge
from valipop_core.validation.realism.lives import Lives
from valipop_core.validation.realism.work import MARKS, OVER_TIME, WorkingLives

FIGURES = dict.fromkeys(("size", "pyramid-t0", "pyramid-tE", "kin"), b"")
CLASS_TABLE = """occupation,class,kind,service,employs
Surgeon,Professions,,,0.6
Yeoman,Farmers,,,0.68
Farmer,Farmers
Mason,Crafts
Smith,Crafts
Tailor,Crafts
Dressmaker,Crafts
Miner,Mines
Mine Labourer,Mines
Farm Labourer,Land
Carter,Land,,,0.03
Hind,Land,,yes,0
House Servant,Service
Scholar,
On Relief,,unpaid
"""
MEN = {
    "0-4": {"": 100},
    "5-11": {"": 40, "Scholar": 60},
    "12-19": {"": 8, "Scholar": 10, "Hind": 17, "Farm Labourer": 15, "Mine Labourer": 15, "Miner": 20, "Mason": 15},
    "20-34": {"": 2, "Hind": 12, "Farm Labourer": 16, "Mine Labourer": 8, "Miner": 28, "Carter": 6, "Mason": 8}
    | {"Smith": 7, "Tailor": 6, "Farmer": 5, "Yeoman": 1, "Surgeon": 1},
    "35-64": {"": 1, "Hind": 4, "Farm Labourer": 22, "Mine Labourer": 8, "Miner": 28, "Carter": 6, "Mason": 8}
    | {"Smith": 7, "Tailor": 6, "Farmer": 7, "Yeoman": 2, "Surgeon": 1},
    "65+": {"": 10, "On Relief": 30, "Farm Labourer": 25, "Miner": 15, "Mason": 10, "Farmer": 10},
}
WOMEN = {
    "0-4": {"": 100},
    "5-11": {"": 40, "Scholar": 60},
    "12-24": {"": 45, "Scholar": 10, "House Servant": 25, "Dressmaker": 10, "Mine Labourer": 10},
    "25+": {"": 85, "House Servant": 9, "Dressmaker": 6},
}


def run_with(folder, classes):
    shutil.copytree(EXAMPLE, folder, ignore=shutil.ignore_patterns("occupation"), dirs_exist_ok=True)
    files = {CLASSES: classes} if classes else {}
    for prop, rows in ((MALE_OCCUPATION, MEN), (FEMALE_OCCUPATION, WOMEN)):
        shares = pd.DataFrame(rows).T.fillna(0).rename(columns={"": " "}) / 100
        files[prop] = "YEAR\t1860\nLABELS\t{}\nDATA\n{}".format(
            "\t".join(shares), shares.to_csv(sep="\t", header=False)
        )
    for prop, text in files.items():
        (folder / prop.folder).mkdir(parents=True)
        (folder / prop.folder / "table.txt").write_text(text)
    usual = simulated().stages
    stages = Stages(usual.settings.model_copy(update={"var_data_files": str(folder)}), usual.seed)
    stages.population = usual.population
    return RunInMemory(stages)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    return run_with(tmp_path_factory.mktemp("inputs"), CLASS_TABLE)


@pytest.fixture(scope="module")
def census(run):
    return run.census(1881)


def working_lives(stages):
    lives = Lives(stages.population, day_number(stages.settings.t0), day_number(stages.settings.tE))
    return WorkingLives(lives, stages.occupations, stages.classes)


def titles(stages, ids, days):
    spells = Spells(stages.occupations, len(stages.population.people))
    return spells["occupation"].take(spells.rows(ids, days)).cast("string").fill_null("").to_numpy(False)


@pytest.mark.parametrize("prop", OCCUPATIONS)
@pytest.mark.parametrize("age", [0, 5, 12, 19, 20, 27, 40, 64, 65, 80])
def test_the_table_holds_at_every_age(run, prop, age):
    people, table = run.stages.population.people, run.stages.rates("occupations")[prop].tables[0]
    days = birthday(people.birth_date, age)
    is_here = (days >= people.entry) & (days < np.minimum(people.exit, day_number(run.stages.settings.tE)))
    ids = np.flatnonzero(is_here & (people.male == (prop is MALE_OCCUPATION)))
    assert_follows(titles(run.stages, ids, days[ids]), table.columns, table.by_age[age])


@pytest.mark.parametrize("name", ["sons", "farmers"])
def test_a_census_is_like_a_real_one(census, name):
    assert_like_real(MARKS[name], census, leeway=A_FIFTH)


@pytest.mark.parametrize("name", ["class", "next birth"])
def test_lives_are_like_real_ones(run, name):
    assert_like_real(OVER_TIME[name], working_lives(run.stages), leeway=0.1)


@needs_shared
def test_cornwalls_figures_are_what_its_transcript_gives():
    district = read_transcript(SHARED / "census/freecen_1851_cornwall.csv", ()).people
    for mark in MARKS.values():
        (real,) = mark.real.values()
        assert round(mark.of(district), len(str(real).partition(".")[2])) == real, mark.label


def test_few_wives_work_and_few_labourers_keep_a_servant(census):
    women = census[(census["sex"] == "F") & (census["age"] >= 25)]
    at_work = women["occupation"].notna().groupby(women["relation"] == "wife").mean()
    assert at_work[True] < 0.1
    assert at_work[False] > 0.15  # That is the table's share among all women.
    assert MARKS["labourers"].of(census) < 8


def test_servants_are_in_service_also_under_a_title_that_only_the_table_knows(census):
    servants = census[census["relation"] == "servant"]
    for sex, title in (("M", "Hind"), ("F", "House Servant")):
        assert (servants.loc[servants["sex"] == sex, "occupation"].dropna() == title).mean() > 0.85


def test_no_bride_or_groom_is_a_scholar(run):
    couples, weddings = run.stages.population.partnerships, working_lives(run.stages).lives.weddings
    brides, days = couples.female_id[weddings], couples.marriage_date[weddings]
    # A tenth of these would be scholars by chance.
    assert np.sum(days < birthday(run.stages.population.people.birth_date[brides], 25)) > 1000
    assert "Scholar" not in {*titles(run.stages, brides, days), *titles(run.stages, couples.male_id[weddings], days)}


def assert_above_chance(alike, chance):
    assert alike.mean() - chance > DEVIATIONS * np.sqrt(chance * (1 - chance) / len(alike))


def chance_of_one_title():
    """The most that two working men of 20 to 64 would have if their titles were drawn apart."""
    shares = pd.DataFrame(MEN).drop(index="")[["20-34", "35-64"]]
    return ((shares / shares.sum()) ** 2).sum().max()


def test_grooms_resemble_their_brides_fathers_and_trades_cluster_by_parish(run, census):
    assert_above_chance(OVER_TIME["in-laws"].cases(working_lives(run.stages)), chance_of_one_title())
    luck, staples = np.random.default_rng(1), MARKS["staples"].of
    shuffled = [staples(census.assign(parish=luck.permutation(list(census["parish"])))) for _ in range(20)]
    assert staples(census) > np.mean(shuffled) + DEVIATIONS * np.std(shuffled)


def test_those_who_change_their_trade_mostly_stay_in_its_class(run):
    people, class_of = run.stages.population.people, dict(line.split(",")[:2] for line in CLASS_TABLE.splitlines())
    men = np.flatnonzero(people.male & (birthday(people.birth_date, 50) < np.minimum(people.exit, day("1950-01-01"))))
    before, after = (pd.Series(titles(run.stages, men, birthday(people.birth_date[men], age))) for age in (45, 50))
    assert (before.map(class_of) == after.map(class_of))[before != after].mean() > 0.5


def test_without_classes_work_still_lasts_and_is_inherited(tmp_path):
    run = run_with(tmp_path, classes=None)
    work = working_lives(run.stages)
    assert OVER_TIME["ten years"].of(work) > 50
    assert_above_chance(OVER_TIME["grooms"].cases(work), 2 * chance_of_one_title())
    assert run.people["social_class"].isna().all()
    assert work.mobility.empty


def test_without_tables_nobody_has_an_occupation(run):
    stages, end = run.stages, day_number(run.stages.settings.tE)
    assert len(pa.concat_tables(careers_in_batches(stages.population, stages.addresses, {}, end, 1))) == 0


def test_a_class_is_that_of_the_longest_held_title_or_else_of_a_husband_or_father(run):
    family = Family()
    man, wife, widow = (family.person(sex, "1800-01-01", "1870-01-01") for sex in "MFF")
    couple = family.couple(man, wife, "1825-01-01", married="1824-01-01")
    child = family.person("F", "1825-01-01", "1838-01-01", parents=couple)
    daughter = family.person("F", "1827-01-01", parents=couple)
    groom = family.person("M", "1826-01-01")
    family.couple(groom, daughter, "1850-01-01", married="1849-01-01")
    spells = [
        *((man, 1815, "Miner"), (man, 1825, "Farmer"), (man, 1840, "Miner"), (man, 1848, "On Relief")),
        *((widow, 1810, "Scholar"), (child, 1830, "Scholar"), (groom, 1845, "Carter"), (groom, 1855, "Mason")),
    ]
    people, years, held = zip(*spells, strict=True)
    days = np.array([day(f"{year}-01-01") for year in years])
    table = spell_table(np.array(people), days, occupation=pa.array(held).dictionary_encode())
    classes = social_classes(family.population(), table, run.stages.rates("occupations"), day("1880-01-01"))
    assert classes["social_class"].to_pylist() == ["Mines", "Mines", None, "Mines", "Crafts", "Crafts"]


def test_the_table_of_mobility_counts_the_classes_of_the_runs_people(run):
    people, keys = run.people.set_index("id"), run.stages.settings
    grown = people["birth_date"] + pd.DateOffset(years=30)
    gone = people[["death_date", "emigration_date"]].min(axis=1).fillna(pd.Timestamp(keys.tE))
    came = people["immigration_date"].fillna(pd.Timestamp(keys.t0)).clip(lower=pd.Timestamp(keys.t0))
    sons = people[(people["sex"] == "M") & people["resident"] & (grown >= came) & (grown < gone)]
    due = pd.crosstab(sons["father_id"].map(people["social_class"]), sons["social_class"])
    found = working_lives(run.stages).mobility
    assert list(found)[:2] == ["Professions", "Farmers"]
    assert (found - due.loc[found.index, found.columns]).abs().max(axis=None) <= 1  # One born on 29 February.


def verdict_of(stages, rates):
    tallies = tally_occupations(stages.population.people, stages.occupations, rates, "careers", stages.settings)
    return judge([tallies], stages.settings)


def test_the_verdict_passes_the_true_tables(run):
    outcomes = run.stages.fidelity.outcomes
    assert [outcomes[prop.folder] for prop in OCCUPATIONS] == ["pass", "pass"]


def test_the_verdict_names_a_title_whose_share_is_wrong_at_one_age(run):
    def more_smiths(table):
        values = table.values.copy()
        values[table.rows.index("35-64"), [table.columns.index("Smith"), table.columns.index("Miner")]] += 0.04, -0.04
        return values

    rates = changed(run.stages.rates("occupations"), MALE_OCCUPATION, more_smiths)
    failed = verdict_of(run.stages, rates).comparisons.query("outcome == 'fail' and level == 'cell'")
    assert set(zip(failed["property"], failed["row"], strict=True)) == {(MALE_OCCUPATION.folder, "35-64")}
    assert "Smith" in set(failed["column"])


def test_the_verdict_fails_a_title_that_the_table_lacks(run):
    rates = run.stages.rates("occupations")
    (table,) = rates[MALE_OCCUPATION].tables
    renamed = replace(table, columns=[title.replace("Surgeon", "Leech") for title in table.columns])
    failed = verdict_of(run.stages, rates | {MALE_OCCUPATION: replace(rates[MALE_OCCUPATION], tables=[renamed])})
    assert {"Leech", "outside the table"} <= set(failed.comparisons.query("outcome == 'fail'")["column"])


def test_the_verdict_checks_resampled_work_but_not_that_of_change_tables(run):
    stages, rates = run.stages, run.stages.rates("occupations")
    people, settings = stages.population.people, stages.settings
    drawn = pa.concat_tables(drawn_each_decade(people, rates, "resample", day_number(settings.tE), stages.seed))
    tallies = tally_occupations(people, drawn, rates, "resample", settings)
    assert judge([tallies], settings).outcomes == {prop.folder: "pass" for prop in OCCUPATIONS}
    assert tally_occupations(people, drawn, rates, "change_tables", settings).properties == []


def test_the_report_has_fathers_classes_against_sons_as_text(run):
    mobility = pd.DataFrame([[3, 1], [0, 0]], ["<b>I", "II"], ["<b>I", "II"])
    summary = summarise(run.stages.settings, 1, run.stages.population, run.stages.fidelity.summary(), [])
    page = report_page(summary, [], {"comparisons": [], "unmet": []}, FIGURES, {"lives": {}}, mobility)
    table = page.partition('id="mobility"')[2].partition("</table>")[0]
    assert re.findall(r"<td[^>]*>([^<]*)", table) == ["&lt;b&gt;I", "75", "25", "4"]
