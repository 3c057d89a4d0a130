"""The rules of customs, first in a family that is written out, and then their shares in a population."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.support.family import CARL, EVE, FAY, FORENAMES, IVY, KIT, NED, ZOE, labels, register
from tests.support.realism import assert_like_real, forenames_by_role
from tests.support.runs import simulated
from valipop_core.inputs.customs import Customs, customs_of
from valipop_core.numerics.dates import day_number
from valipop_core.records.enumeration import enumerate_on
from valipop_core.records.events import Birth, Death, Wedding
from valipop_core.records.values import MONTHS
from valipop_core.validation.realism import sayings

CHANCE = 1e-4
YOUNG_KIN = "grand|niece|nephew"


def under(**shares):
    """Carl's middle name is Birch, and Ivy's is Rose. Any custom that is left out is 0."""
    usual = register()
    middle = labels([{CARL: "Birch", IVY: "Rose"}.get(person) for person in range(len(FORENAMES))])
    annotations = usual.annotations._replace(names=usual.annotations.names.append_column("middle_names", middle))
    return replace(usual, annotations=annotations, customs=Customs({key: {1: shares[key]} for key in shares}))


def said(kind, ids, role, part="full_name", **shares):
    return getattr(kind(under(**shares), np.array(ids)).mentions[role], part).to_pylist()


def assert_share(cases, share):
    assert stats.binomtest(int(cases.sum()), len(cases), share).pvalue > CHANCE, (cases.mean(), len(cases), share)


def test_a_middle_name_is_written_whole_as_an_initial_or_not_at_all():
    assert said(Birth, [CARL, FAY], "child") == ["Carl Birch Ash", "Fay Ash"]
    assert said(Death, [CARL], "deceased") == ["Carl Ash"]
    assert said(Death, [CARL], "deceased", own_middle_names=1) == ["Carl Birch Ash"]
    assert said(Death, [CARL], "deceased", own_middle_names=1, register_initials=1) == ["Carl B Ash"]
    assert said(Birth, [ZOE], "mother", own_middle_names=1) == ["Ivy Hill"]
    assert said(Birth, [ZOE], "mother", relatives_middle_names=1) == ["Ivy Rose Hill"]


def test_whoever_goes_by_a_middle_name_has_both_only_in_their_own_entry():
    assert said(Birth, [ZOE], "mother", known_by_middle_name=1) == ["Rose Hill"]
    assert said(Wedding, [3], "bride", known_by_middle_name=1, own_middle_names=1) == ["Ivy Rose Hill"]


def test_a_wife_dies_under_her_married_name_and_is_named_by_her_maiden_one():
    assert said(Death, [IVY, EVE, CARL], "deceased", "surname", married_names=1) == ["Ash", "Ash", "Ash"]
    assert said(Death, [IVY, EVE], "deceased", "surname") == ["Hill", "Dale"]
    assert said(Death, [CARL], "spouse", married_names=1) == ["Ivy Hill"]
    assert said(Wedding, [3], "bride", "surname", married_names=1) == ["Hill"]


def test_status_follows_weddings():
    """Eve parted from Carl, who has died, and then lived with Hal. Ned never had a partner."""
    deaths = np.array([EVE, CARL, NED])
    assert Death(register(), deaths).status.to_pylist() == ["R", "W", "B"]
    assert Death(under(), deaths).status.to_pylist() == ["W", "W", "B"]
    assert Death(under(divorce_stated=1), deaths).status.to_pylist() == ["D", "W", "B"]


def test_an_informant_forgets_the_parents_of_adults_born_abroad():
    assert said(Death, [EVE, NED], "father") == ["Dan Dale", "Max Moss"]
    assert said(Death, [EVE, NED], "father", parents_forgotten_far_away=1) == [None, "Max Moss"]


def test_a_father_whose_surname_the_child_was_given_is_named():
    assert said(Birth, [KIT], "father") == ["Hal Holt"]


@pytest.fixture(scope="module")
def plain():
    return simulated(record_scope="events")


@pytest.fixture(scope="module")
def run():
    return simulated(record_scope="events", customs="british")


@pytest.fixture(scope="module")
def births(run):
    records = run.records("birth")
    return records.assign(unwed=records["year of parents' marriage"].isna(), year=records["birth year"].astype(int))


def test_customs_change_no_forename_and_without_them_nobody_has_a_middle_name(run, plain):
    assert run.people["forename"].astype(object).equals(plain.people["forename"].astype(object))
    assert plain.people["middle_names"].isna().all() and plain.people.columns.equals(run.people.columns)


def test_middle_names_grow_commoner_and_are_often_a_family_surname(run):
    people = run.people.astype(dict.fromkeys(("forename", "surname", "middle_names"), object))
    for year, share in {1830: 0.17, 1850: 0.32, 1865: 0.41}.items():
        assert_share(people.loc[people["birth_date"].dt.year == year, "middle_names"].notna(), share)
    named = people[people["middle_names"].notna() & people["birth_date"].dt.year.between(1860, 1880)]
    assert ((named["middle_names"] != named["forename"]) & (named["middle_names"] != named["surname"])).all()
    mothers = named["mother_id"].dropna()
    grandmothers = mothers.map(people["mother_id"]).dropna()
    theirs = [kin[grandmothers.index].map(people["surname"]) for kin in (mothers, grandmothers)]
    named = named.loc[grandmothers.index]
    is_family = (named["middle_names"] == theirs[0]) | (named["middle_names"] == theirs[1])
    assert_share(is_family[(theirs[0] != named["surname"]) | (theirs[1] != named["surname"])], 0.35)


def test_a_child_born_outside_marriage_has_its_mothers_surname_and_seldom_a_father(run, births):
    wives = run.partnerships.dropna(subset="marriage_date")["female_id"].astype(str)
    hers = births[~births["MOTHER_IDENTITY"].isin(wives)].drop_duplicates("family")
    fathers = hers["FATHER_IDENTITY"].astype(int).map(run.people["surname"].astype(object))
    hers = hers[fathers != hers["mother's maiden surname"]]
    has_hers = hers["child's surname"] == hers["mother's maiden surname"]
    assert_share(has_hers, 0.97)
    assert_share(hers.loc[has_hers, "father's forename"].notna(), 0.1)
    wed = births[~births["unwed"]]
    assert (wed["child's surname"] == wed["father's surname"]).all()


def test_a_father_who_is_not_named_has_no_role_and_no_work_but_keeps_his_id(run, births):
    unnamed = births[births["father's forename"].isna()]
    assert unnamed[["father's surname", "father's occupation"]].isna().all(axis=None)
    assert unnamed["FATHER_IDENTITY"].notna().all()
    fathers = run.roles.query("record_type == 'birth' and role == 'father'")
    assert set(fathers["id"]) == set(births["ID"].drop(unnamed.index).astype(int))


def test_the_parents_of_the_old_are_forgotten_more(tmp_path):
    (tmp_path / "p.yaml").write_text("parents_forgotten: 0.2\n")
    deaths = simulated(record_scope="events", customs=tmp_path / "p.yaml").records("death")
    deaths = deaths.dropna(subset="MOTHER_IDENTITY")
    ages = deaths["age at death"].astype(int)
    assert deaths.loc[ages < 15, "mother's maiden surname"].notna().all()
    for (low, high), share in {(46, 48): 0.1, (78, 81): 0.2}.items():
        assert_share(deaths.loc[ages.between(low, high), "mother's forename"].isna(), share)
        assert_share(deaths.loc[ages.between(low, high), "mother's maiden surname"].isna(), 2 * share)


def test_the_parents_wedding_is_misremembered_but_never_the_birth(births, plain):
    def dates(records, day, month, year):
        months = records[month].map({name: number for number, name in enumerate(MONTHS, 1)})
        parts = pd.DataFrame({"day": records[day], "month": months, "year": records[year]})
        return pd.to_datetime(parts.dropna().astype(int))

    of_wedding = [f"{part} of parents' marriage" for part in ("day", "month", "year")]
    stated, true = (dates(records, *of_wedding) for records in (births, plain.records("birth")))
    born, same = (
        dates(records, "birth day", "birth month", "birth year") for records in (births, plain.records("birth"))
    )
    assert_share(stated != true, 0.3)
    assert born.equals(same) and (stated < born[stated.index]).all() and (stated - true).abs().max().days < 735


@pytest.fixture(scope="module")
def censuses(run, plain):
    """Each person's line with customs, beside that without them."""
    return run.census(1881).merge(plain.census(1881), on="person_id", suffixes=("", "_plain"), validate="1:1")


def test_visitors_are_away_from_their_own_homes_and_everyone_is_counted_once(censuses, plain):
    visiting = censuses["relation"] == "visitor"
    assert len(censuses) == len(plain.census(1881))
    is_away = censuses["household_id"] != censuses["household_id_plain"]
    assert is_away[visiting].all() and censuses.loc[is_away & ~visiting, "relation"].str.contains(YOUNG_KIN).all()
    assert_share(visiting, 0.011)
    households = censuses.groupby("household_id")
    assert (households[["address", "parish"]].nunique() == 1).all(axis=None)
    assert (households["relation"].first() == "head").all() and (censuses["relation"] == "head").sum() == len(
        households
    )


def test_some_children_stay_with_grandparents_aunts_or_uncles(run, plain, tmp_path):
    def staying(share):
        (profile := tmp_path / f"{share}.yaml").write_text(f"children_with_kin: {share}")
        register = replace(run.stages.register, customs=customs_of(str(profile), tmp_path))
        counted = enumerate_on(register, day_number(plain.stages.census_dates[0]))
        return pd.DataFrame({"home": counted.lines.heads, "relation": counted.relation.to_pylist()}, counted.ids)

    at_home, some, all_who_can = (staying(share).sort_index() for share in (0, 0.25, 1))
    can = all_who_can["home"] != at_home["home"]
    ages = plain.census(plain.stages.census_dates[0].year).set_index("person_id")["age"]
    assert set(at_home.loc[can, "relation"]) == {"son", "daughter"} and set(ages[can]) == set(range(2, 20))
    assert all_who_can.loc[can, "relation"].str.contains(YOUNG_KIN).all() and some[~can].equals(at_home[~can])
    assert_share((some["home"] != at_home["home"])[can], 0.25)


def test_a_census_says_wife_or_housekeeper_and_never_partner_or_divorced(censuses):
    assert {"partner", "divorced"} <= {*censuses["relation_plain"], *censuses["condition_plain"]}
    assert not {"partner", "divorced"} & {*censuses["relation"], *censuses["condition"]}
    surnames = censuses.groupby("household_id")["surname"].transform("first")
    partners = censuses.query("relation_plain == 'partner' and sex == 'F' and relation != 'visitor'")
    wives = censuses[censuses["relation"] == "wife"]
    assert set(partners["relation"]) == {"wife", "housekeeper"}
    assert_share(partners["relation"] == "wife", 0.75)
    assert (wives["condition"] == "married").all() and wives["surname"].equals(surnames[wives.index])


def test_boarders_and_nurse_children_are_lodgers_by_another_word(censuses):
    renamed = censuses[censuses["relation"].isin(["boarder", "nurse child"])]
    assert set(renamed["relation_plain"]) == {"lodger"} and (renamed.query("relation != 'boarder'")["age"] < 10).all()
    lodgers = censuses.query("relation_plain == 'lodger' and relation in ('lodger', 'boarder')")
    assert_share(lodgers.drop_duplicates("household_id")["relation"] == "boarder", 0.55)  # Between 1861 and 1901.


def test_children_take_the_surname_of_their_father_and_often_of_their_stepfather(run, censuses):
    heads = censuses[censuses["relation"] == "head"].set_index("household_id")
    wives = censuses.loc[censuses["relation"] == "wife", "person_id"]
    young = censuses.assign(mother=censuses["person_id"].map(run.people["mother_id"])).query("age < 16")
    young = young[young["mother"].isin(wives)]
    young = young.assign(his=young["surname"] == young["household_id"].map(heads["surname"]))
    with_mother = young["mother"].map(censuses.set_index("person_id")["household_id"]) == young["household_id"]
    assert young.loc[with_mother & young["relation"].isin(["son", "daughter"]), "his"].all()
    born_as = young["person_id"].map(run.people["surname"].astype(object))
    other = with_mother & (born_as != young["household_id"].map(heads["surname"]))
    stepchildren = young[other & young["relation_plain"].isin(["stepson", "stepdaughter"])]
    assert_share(stepchildren.drop_duplicates("mother")["his"], 0.6)
    assert stepchildren["relation"].isin(["son", "daughter"]).equals(stepchildren["his"])


def test_the_marks_that_customs_alone_decide_are_like_real_ones(run):
    for name in ("initial", "visitor", "divorced", "partner"):
        assert_like_real(sayings.MARKS[name], run.census(1881), real_cases=1000)
    assert sayings.BIRTH_MARKS["no father"].of(forenames_by_role(run, "birth")) > 0
