import numpy as np
import pandas as pd
import pytest
from scipy import stats

from tests.inputs.support import with_one_file_each
from tests.support.chance import DEVIATIONS
from tests.support.families import Family, day
from tests.support.households import anywhere, assert_one_head_in_every_home, everyone_lives, households, on, stays_of
from tests.support.runs import run, simulated
from valipop_core import ValipopError, simulate
from valipop_core.inputs.properties import FEMALE_HOUSEHOLD
from valipop_core.numerics.dates import age_on

WITH_FAMILY = everyone_lives(family=1)


def test_households_through_a_life():
    family = Family()
    man, woman = family.person("M", "1900-01-01"), family.person("F", "1900-01-01", "1940-01-01")
    other = family.person("M", "1900-01-01", "1960-01-01")
    first = family.couple(man, woman, "1925-01-01", married="1922-01-01", separated="1930-01-01")
    child = family.person("F", "1925-01-01", parents=first)
    second = family.couple(other, woman, "1935-01-01")
    baby = family.person("M", "1935-01-01", parents=second, left="1956-01-01")
    wife = family.person("F", "1905-01-01", came="1945-01-01")
    family.couple(other, wife, "1948-01-01", married="1948-01-01")
    love_child = family.person("F", "1950-01-01", parents=family.couple(other, child, "1950-01-01", adulterous=True))
    stays = stays_of(family.population(), WITH_FAMILY)

    assert households(stays, "1922-01-01") == [[man, woman], [other]]
    assert households(stays, "1929-12-31") == [[man, woman, child], [other]]
    assert households(stays, "1930-01-01") == [[man], [woman, child], [other]]
    assert households(stays, "1935-01-01") == [[man], [other, woman, child, baby]]
    assert households(stays, "1940-01-01") == [[man, child], [other, baby]]
    assert households(stays, "1945-01-01") == [[man, child], [other, baby], [wife]]
    assert households(stays, "1950-01-01") == [[man, child, love_child], [other, baby, wife]]
    assert households(stays, "1961-01-01") == [[man, child, love_child], [wife]]
    assert stays.groupby("person_id")["home_id"].nunique()[wife] == 2  # The widow stays on.


def test_orphans_and_the_widowed_go_to_kin():
    family = Family()
    grandfather, grandmother = family.person("M", "1870-01-01", "1945-01-01"), family.person("F", "1870-01-01")
    old = family.couple(grandfather, grandmother, "1895-01-01")
    father, aunt = family.person("M", "1895-01-01", "1931-01-01", old), family.person("F", "1897-01-01", parents=old)
    mother, uncle = (
        family.person(sex, "1896-01-01", end, came="1919-01-01") for sex, end in (("F", "1930-01-01"), ("M", None))
    )
    orphan = family.person("M", "1920-01-01", parents=family.couple(father, mother, "1920-01-01"))
    family.couple(uncle, aunt, "1922-01-01", married="1922-01-01")
    stays = stays_of(family.population(), WITH_FAMILY)

    assert households(stays, "1930-01-01") == [[grandfather, grandmother], [father, orphan], [uncle, aunt]]
    assert households(stays, "1931-01-01") == [[grandfather, grandmother, orphan], [uncle, aunt]]
    assert households(stays, "1945-01-01") == [[grandmother, orphan], [uncle, aunt]]
    alone_from_18 = stays_of(family.population(), everyone_lives(from_age=25, alone=1))
    assert households(alone_from_18, "1945-01-01") == [[grandmother], [uncle, aunt], [orphan]]

    family.people[orphan]["death_date"] = day("1940-01-01")
    assert households(stays_of(family.population(), WITH_FAMILY), "1945-01-01") == [[uncle, grandmother, aunt]]


def test_children_without_kin_and_couples_under_age_live_with_an_adult():
    family = Family()
    adult, child = (family.person("F", born, came="1900-01-01") for born in ("1860-01-01", "1897-01-01"))
    groom, bride = (
        family.person(sex, born, came="1900-01-01") for sex, born in (("M", "1884-06-01"), ("F", "1884-01-01"))
    )
    family.couple(groom, bride, "1901-01-01", married="1901-01-01")
    stays = stays_of(family.population(), WITH_FAMILY)
    assert households(stays, "1900-01-01") == households(stays, "1901-12-31") == [[adult, child, groom, bride]]
    assert households(stays, "1902-01-01") == [[adult, child], [bride, groom]]
    assert households(stays, "1902-06-01") == [[adult, child], [groom, bride]]


def test_a_partner_who_emigrates_alone_leaves_the_home_to_the_rest():
    for leaver in (0, 1):
        family = Family()
        for sex in "MF":
            family.person(sex, "1880-01-01", came="1900-01-01", left="1910-01-01" if "MF"[leaver] == sex else None)
        child = family.person("F", "1905-01-01", parents=family.couple(0, 1, "1905-01-01", separated="1910-01-01"))
        stays = stays_of(family.population(), WITH_FAMILY)
        assert households(stays, "1910-01-01") == [[1 - leaver, child]]
        assert stays.loc[stays["person_id"] == child, "home_id"].nunique() == 1


@pytest.mark.parametrize("changes", [{}, {"initial_population": "structure", "tS": "1860-01-01", "untracking_age": 70}])
def test_on_every_day_every_home_has_one_head_who_is_an_adult(changes):
    population, rates = anywhere(t0_pop_size=1000, **changes), simulated().stages.rates("households")
    stays = stays_of(population, rates).query("begin < end")
    # The first founders of a burn-in have no elders.
    heads = stays[(stays["position"] == "head") & (stays["end"] > day("1730-01-01"))]
    assert (
        age_on(population.people.birth_date[heads["person_id"]], heads["begin"].clip(day("1730-01-01"))) >= 18
    ).all()
    assert_one_head_in_every_home(stays)


def test_the_table_gives_the_shares_of_those_who_have_no_partner_or_kin_to_keep():
    population, night, shares = run()[2], day("1900-01-01"), {"servant": 0.2, "lodger": 0.3, "alone": 0.5}
    here = on(stays_of(population, everyone_lives(**shares)), night)
    keeps_kin = here["home_id"].isin(here.loc[here["position"] == "family", "home_id"])
    counts = here.loc[(here["position"] != "head") | ~keeps_kin, "position"].value_counts()[
        ["servant", "lodger", "head"]
    ]
    assert counts.sum() > 3000
    assert stats.chisquare(counts, counts.sum() * np.array(list(shares.values()))).pvalue > 1e-4


def test_servants_move_on():
    stays = stays_of(anywhere(), {})
    both = on(stays, day("1871-04-02")).merge(on(stays, day("1881-04-03")), on="person_id")
    both = both[(both["position_x"] == "servant") & (both["position_y"] == "servant")]
    # Each takes a place at random, so comes back with a chance of one in the homes that keep servants, at most.
    employers = on(stays, day("1881-04-03")).query("position == 'servant'")["home_id"].nunique()
    back = (both["home_id_x"] == both["home_id_y"]).sum()
    assert back <= stats.binom.isf(1e-4, len(both), 1 / employers) < len(both) / 2


def test_tables_by_year_make_modern_households():
    stages = simulated().stages
    people, rates = stages.population.people, stages.rates("households")
    stays, households_of_one = stays_of(stages.population, rates), []
    for night in (day("1871-04-02"), day("1979-04-01")):
        here = on(stays, night)
        households_of_one.append(np.bincount(here["home_id"].value_counts() == 1))
        # Of the women who live with strangers, the year's table says how many are servants.
        guests = here[here["position"].isin(["servant", "lodger"]) & ~people.male[here["person_id"]]]
        table = rates[FEMALE_HOUSEHOLD].at(night)
        shares = pd.DataFrame(table.by_age[age_on(people.birth_date[guests["person_id"]], night)], None, table.columns)
        due = shares["servant"] / (shares["servant"] + shares["lodger"])
        assert abs((guests["position"] == "servant").sum() - due.sum()) < DEVIATIONS * np.sqrt((due * (1 - due)).sum())
    # The later table has more people alone at every age.
    assert stats.fisher_exact(households_of_one, "greater").pvalue < 1e-4


def test_an_unknown_way_of_living_is_refused_with_its_line(inputs):
    path = with_one_file_each(inputs) / "annotations/household/male/1860.txt"
    path.write_text(path.read_text().replace("\tlodger", "\tboarder"))
    with pytest.raises(ValipopError, match=r"household/male/1860.txt, line 4: .*boarder"):
        simulate(inputs, tS="1850-01-01", t0="1860-01-01", tE="1861-01-01", t0_pop_size=100)
