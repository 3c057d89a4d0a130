"""Censuses, recounted person by person from the population's tables."""

import json
from collections import defaultdict
from datetime import date
from functools import cache

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.support.paths import SCOTLAND, needs_shared
from tests.support.realism import A_FIFTH, assert_like_real
from tests.support.runs import simulated
from valipop_core import ValipopError, simulate
from valipop_core.graphs.formats import graph_text
from valipop_core.validation.realism import households

NIGHTS = {1860: date(1860, 1, 1), 1871: date(1871, 4, 2), 1881: date(1881, 4, 3), 1924: date(1924, 12, 31)}
KEYS = {"t0_pop_size": 3000, "tE": "1925-01-01", "census_dates": ",".join(map(str, NIGHTS.values()))}
STARTS = {"burn-in": {}, "structure": {"initial_population": "structure", "tS": "1860-01-01", "untracking_age": 80}}
HEADINGS = "household_id person_id address forename surname relation condition sex age occupation birthplace parish"

# Generations up from the member and from the head to their nearest common ancestor, then a woman's word and a man's.
BLOOD = "10 daughter son, 01 mother father, 11 sister brother, 20 granddaughter grandson, 02 grandmother grandfather, "
BLOOD += (
    "21 niece nephew, 12 aunt uncle, 30 great-granddaughter great-grandson, 03 great-grandmother great-grandfather, "
)
BLOOD += "22 cousin cousin, 31 great-niece great-nephew, 13 great-aunt great-uncle"


class Tree:
    """Plain Python over a run's people and partnerships."""

    def __init__(self, run):
        self.people, self.couples = self._rows(run.people), defaultdict(list)
        for couple in self._rows(run.partnerships.sort_values("start_date")):
            for one, other in (("male_id", "female_id"), ("female_id", "male_id")):
                if not couple["adulterous"]:
                    self.couples[couple[one]].append(couple | {"other": couple[other]})

    @staticmethod
    def _rows(frame):
        days = {name: frame[name].dt.date.fillna(date.max) for name in frame if name.endswith("_date")}
        ids = {name: frame[name].fillna(-1) for name in frame if name.endswith("_id")}
        return frame.assign(**days, **ids).to_dict("records")

    def living(self, night):
        return [p["id"] for p in self.people if p["entrance_date"] <= night < p["exit_date"]]

    def age(self, person, night):
        born = self.people[person]["birth_date"]
        return night.year - born.year - ((night.month, night.day) < (born.month, born.day))

    def ancestors(self, person, generations):
        if generations == 0:
            return {person}
        parents = {self.people[person]["mother_id"], self.people[person]["father_id"]} - {-1}
        return {ancestor for parent in parents for ancestor in self.ancestors(parent, generations - 1)}

    def partnerships(self, person, night):
        """The latest first."""
        return [c for c in self.couples[person][::-1] if min(c["start_date"], c["marriage_date"]) <= night]

    def marriage(self, person, night):
        return next((c for c in self.partnerships(person, night) if c["marriage_date"] <= night), None)

    def blood(self, one, other, male):
        for tie, *words in map(str.split, BLOOD.split(", ")):
            if self.ancestors(one, int(tie[0])) & self.ancestors(other, int(tie[1])):
                return words[male]
        return None

    def relation(self, member, head, night):
        if member == head:
            return "head"
        male, his = self.people[member]["sex"] == "M", self.partnerships(head, night)
        if his and his[0]["other"] == member and his[0]["separation_date"] > night:
            return ("wife", "husband")[male] if his[0]["marriage_date"] <= night else "partner"
        if word := self.blood(member, head, male):
            return word
        for couple in his:
            if word := self.blood(member, couple["other"], male):
                return self._through_a_partner(word, ("son", "daughter"))
        for couple in self.partnerships(member, night):
            if word := self.blood(couple["other"], head, male):
                return self._through_a_partner(word, ("father", "mother"))
        stepparents = {c["other"] for parent in self.ancestors(head, 1) for c in self.partnerships(parent, night)}
        return ("stepsister", "stepbrother")[male] if stepparents & self.ancestors(member, 1) else "stranger"

    @staticmethod
    def _through_a_partner(word, steps):
        return (
            f"step{word}"
            if word in steps
            else f"step-{word}"
            if word.removeprefix("grand") in steps
            else f"{word}-in-law"
        )

    def condition(self, person, night):
        marriage = self.marriage(person, night)
        if marriage is None or marriage["separation_date"] <= night:
            return "divorced" if marriage else "single"
        return "widowed" if self.people[marriage["other"]]["death_date"] <= night else "married"


@cache
def made(start):
    run = simulated(**KEYS, **STARTS[start])
    return run, Tree(run)


@pytest.fixture(params=[(start, year) for start in STARTS for year in NIGHTS], ids=str)
def taken(request):
    start, year = request.param
    return *made(start), made(start)[0].census(year), NIGHTS[year]


def heads_of(census):
    return census.groupby("household_id")["person_id"].transform("first")


def test_everyone_in_the_country_is_listed_once_with_the_head_first(taken):
    _, tree, census, night = taken
    assert list(census) == HEADINGS.split()
    assert sorted(census["person_id"]) == tree.living(night)
    assert ((census["relation"] == "head") == (census["household_id"].diff() != 0)).all()
    assert sorted(census.loc[census["relation"] == "head", "household_id"]) == list(
        range(1, census["household_id"].max() + 1)
    )


def test_households_follow_an_enumerators_walk_through_their_members_parishes(taken):
    run, _, census, night = taken
    living = run.residences[run.residences["from_date"] <= pd.Timestamp(night)].groupby("person_id")["parish"]
    assert census["parish"].tolist() == living.last()[census["person_id"]].tolist()
    natives = census[census["birthplace"] != "abroad"]
    assert natives["birthplace"].tolist() == living.first()[natives["person_id"]].tolist()
    heads = census[census["relation"] == "head"]
    number, street = (heads["address"].str.partition(" ")[part] for part in (0, 2))
    walk = list(zip(heads["parish"], street, number.astype(int), strict=True))
    assert walk == sorted(walk) and (street == street.shift()).mean() > 0.6


def test_relations_are_true_to_the_tree(taken):
    _, tree, census, night = taken
    due = [tree.relation(*pair, night) for pair in zip(census["person_id"], heads_of(census), strict=True)]
    assert census["relation"].replace(["servant", "lodger"], "stranger").tolist() == due


def test_the_runs_have_migrants_and_many_relations():
    for start in STARTS:
        run, _ = made(start)
        assert run.people[["immigration_date", "emigration_date"]].count().min() > 100
        assert run.census(1924)["relation"].nunique() > 15


def test_ages_conditions_and_names(taken):
    _, tree, census, night = taken
    for row in census.itertuples():
        person, marriage = tree.people[row.person_id], tree.marriage(row.person_id, night)
        named_after = tree.people[marriage["other"]] if marriage and person["sex"] == "F" else person
        due = person["forename"], named_after["surname"], person["sex"], tree.age(row.person_id, night)
        assert (row.forename, row.surname, row.sex, row.age) == due
        assert row.condition == tree.condition(row.person_id, night)
        assert (row.birthplace == "abroad") == (person["immigration_date"] != date.max)


def test_every_head_is_an_adult_and_the_core_family_lives_together(taken):
    run, tree, census, night = taken
    assert census.loc[census["relation"] == "head", "age"].min() >= 18
    parish, parted = census.set_index("person_id")["parish"], run.partnerships["separation_date"] <= pd.Timestamp(night)
    custodians = run.partnerships.loc[parted, "custodian_id"].dropna().to_dict()
    home = dict(zip(census["person_id"], census["household_id"], strict=True))
    for person, age in zip(census["person_id"], census["age"], strict=True):
        for couple in tree.partnerships(person, night)[:1]:
            if couple["other"] in home:
                assert (home[couple["other"]] == home[person]) or couple["separation_date"] <= night
        row = tree.people[person]
        parents = {row["mother_id"], -1 if row["adulterous"] else row["father_id"]} & home.keys()
        # When the parent who kept it is gone, a child does not go to the other in another parish.
        custodian = custodians.get(row["partnership_id"])
        is_gone = custodian is not None and custodian not in home
        stays_behind = is_gone and parish[person] not in map(parish.get, parents)
        if age < 15 and parents and not stays_behind:
            assert home[person] in {home[parent] for parent in parents}


def test_a_household_has_one_address_of_its_own(taken):
    census = taken[2]
    assert census["address"].notna().all()
    assert len(census[["household_id", "address"]].drop_duplicates()) == census["address"].nunique()
    assert census["address"].nunique() == census["household_id"].nunique()


def test_a_birth_on_the_night_is_counted_at_the_address_on_its_record_and_a_death_is_not():
    keys = {"t0_pop_size": 3000, "tE": "1925-01-01"}
    people = made("burn-in")[0].people
    born = people[
        people["birth_date"].between("1900-01-01", "1920-01-01") & (people["entrance_date"] == people["birth_date"])
    ]
    baby = born[born["birth_date"].isin(people.loc[people["resident"], "death_date"]) & born["exit_date"].isna()].iloc[
        0
    ]
    run = simulated(**keys, census_dates=baby["birth_date"].date())
    census = run.census(baby["birth_date"].year).set_index("person_id")
    record = run.records("birth").set_index("ID").loc[str(baby["id"])]
    assert (census.loc[baby["id"], "age"], census.loc[baby["id"], "address"]) == (0, record["address"])
    assert not people.loc[people["death_date"] == baby["birth_date"], "id"].isin(census.index).any()


def test_numbers_give_nothing_away():
    run, _ = made("burn-in")
    both = (
        run.census(1871).query("relation == 'head'").merge(run.census(1881).query("relation == 'head'"), on="person_id")
    )
    for other in ("household_id_y", "person_id"):
        assert stats.spearmanr(both["household_id_x"], both[other]).pvalue > 1e-4
    assert stats.spearmanr(both["household_id_x"], both.index).pvalue > 1e-4


@pytest.mark.parametrize("task", ["census_1871_1881", "birth_census_1881"])
def test_true_pairs_join_the_blind_records_of_one_person(task):
    run, _ = made("burn-in")

    def record_ids(year):
        census, blind = run.census(year), run.blind_records(f"census_{year}")
        pd.testing.assert_frame_equal(blind.drop(columns="record_id"), census.drop(columns="person_id"))
        return dict(zip(census["person_id"], blind["record_id"], strict=True))

    children = run.roles.query("role == 'child'")
    left = record_ids(1871) if task.startswith("census") else dict(children[["person_id", "record_id"]].to_numpy())
    due = sorted((left[person], right) for person, right in record_ids(1881).items() if person in left)
    assert len(due) > 1000 and run.true_pairs(task)[["left", "right"]].to_numpy().tolist() == np.array(due).tolist()
    score = run.score(task, [(right, left) for left, right in due[:100]] + [(due[0][0], due[1][1])])
    assert (score.true_positives, score.false_positives, score.false_negatives) == (100, 1, len(due) - 100)
    with pytest.raises(ValipopError, match="to a census_1881, by the record_id"):
        run.score(task, [(due[0][0], record_ids(1924).popitem()[1])])


def test_other_censuses_change_no_record_id():
    run, fewer = made("burn-in")[0], simulated(**KEYS | {"census_dates": NIGHTS[1881]})
    for kind in ("birth", "death", "marriage", "census_1881"):
        pd.testing.assert_frame_equal(run.blind_records(kind), fewer.blind_records(kind))
    assert run.roles.groupby("record_id")["record_type"].nunique().max() == 1
    with pytest.raises(ValipopError, match=r"no census of 1871\. Its years are: 1881"):
        fewer.census(1871)


def test_without_local_lives_the_order_is_random_and_the_households_need_no_geography(inputs):
    keys = {"t0_pop_size": 300, "tE": "1885-01-01", "seed": 1, "tS": "1700-01-01", "t0": "1860-01-01"}
    anywhere = simulate(inputs, **keys, census_dates="1881-04-03", local_lives=False)
    mapped, first_town = anywhere.census(1881), anywhere.addresses.groupby("person_id")["town"].first()
    assert mapped["household_id"].is_monotonic_increasing
    assert mapped["parish"].tolist() == mapped["address"].str.split(", ").str[1].tolist()
    natives = mapped[mapped["birthplace"] != "abroad"]
    assert natives["birthplace"].tolist() == first_town[natives["person_id"]].tolist()
    (inputs / "annotations/geography/parishes.csv").unlink()
    run = simulate(inputs, **keys, census_dates="1881-04-03")
    census, places = run.census(1881), ["address", "birthplace", "parish"]
    pd.testing.assert_frame_equal(census.drop(columns=places), mapped.drop(columns=places))
    assert census["address"].isna().all() and set(census["birthplace"].dropna()) == {"abroad"} and run.addresses.empty


def test_the_names_of_a_table_of_parishes_stay_text_wherever_they_are_written(inputs):
    names = ["=1+1", "007", "NA", 'St Mary, "the less" @ \\']
    parishes = pd.DataFrame({"name": names, "latitude": [50, 50.02, 50.04, 50.06], "longitude": -4})
    parishes.to_csv(inputs / "annotations/geography/parishes.csv", index=False)
    keys = {"t0_pop_size": 300, "tE": "1885-01-01", "seed": 1, "tS": "1700-01-01", "t0": "1860-01-01"}
    run = simulate(inputs, **keys, census_dates="1881-04-03")
    census, written = run.census(1881), set(names)
    assert set(census["parish"]) == set(census["birthplace"]) - {"abroad"} == written
    assert set(run.records("marriage")["place of marriage"]) == written
    for kind, heading in (("birth", "address"), ("death", "address")):
        assert set(run.records(kind)[heading].str.partition(", ")[2]) == set(names)
    geojson, gedcom = (b"".join(graph_text(run.stages.register, suffix)).decode() for suffix in ("geojson", "ged"))
    places = {feature["properties"]["birth_place"] for feature in json.loads(geojson)["features"]}
    assert {place.partition(", ")[2] for place in places} == set(names)
    assert all(f"\n2 PLAC {name.replace('@', '@@')}\n" in gedcom for name in names)


TOO_MANY_KIN = pytest.mark.xfail(
    strict=True, reason="The Scottish streets make parishes so large that kin are at hand."
)


@needs_shared
@pytest.mark.slow
@pytest.mark.parametrize(
    "key", ["size", "of one", "servant", "lodger", pytest.param("kin", marks=TOO_MANY_KIN), "old alone"]
)
def test_scottish_households_of_1881_are_like_real_ones(key):
    census = simulated(SCOTLAND, census_dates="1881-04-03").census(1881)
    assert_like_real(households.MARKS[key], census, leeway=A_FIFTH)
    assert census["household_id"].duplicated(keep=False)[census["age"] < 15].all()
