import numpy as np
import pandas as pd
import pytest

from tests.support.chance import allowed_error
from tests.support.families import Family, day
from tests.support.family import BEA, CARL, DAN, EVE, FAY, GUS, HAL, population
from tests.support.runs import simulated
from valipop_core.inputs.properties import FEMALE_LIFETABLE, LIFETABLES, MALE_LIFETABLE
from valipop_core.population.episodes import event_histories
from valipop_core.report.vital_rates import crude_rate, years_lived_between
from valipop_core.storage.population import residences_table


def lives(made, parishes=()):
    table = event_histories(made, residences_table(made.residences, parishes), day("1980-01-03")).to_pylist()
    told = {}
    for row in table:
        state = str(row["start"]), row["parish"], row["marital_status"], row["children"], row["event"], str(row["end"])
        told.setdefault(row["person_id"], []).append(" ".join(str(part) for part in state if part is not None))
    return told


def test_the_lives_of_a_family():
    told = lives(population())
    assert told[CARL] == [
        "1901-03-04 single 0 birth 1925-02-01",
        "1925-02-01 single 2 marriage 1926-07-08",
        "1926-07-08 married 2 separation 1930-01-01",
        "1930-01-01 separated 2 marriage 1932-01-01",
        "1932-01-01 married 2 birth 1935-01-01",
        "1935-01-01 married 3 widowhood 1960-01-01",
        "1960-01-01 widowed 3 death 1970-03-03",
    ]
    assert told[BEA][-1] == "1926-06-01 widowed 1 death 1950-01-01"
    assert told[EVE][0] == "1920-01-01 single 0 birth 1925-02-01"  # She came from abroad.
    assert told[FAY][-1] == "1947-01-01 married 1 emigration 1970-01-01"
    assert told[GUS] == ["1925-02-01 single 0 death 1925-02-02"]
    assert told[HAL][-1] == "1940-01-01 single 2 end 1980-01-03" and DAN not in told


def test_moves_and_events_that_share_a_day():
    family = Family()
    man, woman = family.person("M", "1900-01-01"), family.person("F", "1900-01-01", "1930-01-01")
    child = family.person("F", "1930-01-01", "1930-01-01", family.couple(man, woman, "1930-01-01", "1925-01-01"))
    for parish, since, who in [(0, "1900", man), (1, "1900", woman), (0, "1925", woman), (0, "1930", child)]:
        family.lives_in(parish, f"{since}-01-01", who)
    family.lives_in(1, "1940-01-01", man)
    told = lives(family.population(), ["Ash", "Elm"])
    assert told[woman] == ["1900-01-01 Elm single 0 marriage 1925-01-01", "1925-01-01 Ash married 0 death 1930-01-01"]
    assert told[man][2:] == ["1930-01-01 Ash widowed 1 move 1940-01-01", "1940-01-01 Elm widowed 1 end 1980-01-03"]
    assert told[child] == ["1930-01-01 Ash single 0 death 1930-01-01"]


def test_episodes_fill_each_life_and_agree_with_the_census():
    run = simulated()
    episodes, people = run.episodes(), run.people.dropna(subset="entrance_date")
    spans = episodes.groupby("person_id").agg(start=("start", "first"), end=("end", "last"))
    assert spans["start"].tolist() == people["entrance_date"].tolist()
    assert spans["end"].tolist() == people["exit_date"].fillna(pd.Timestamp(run.stages.settings.tE)).tolist()
    following = episodes["person_id"].duplicated()
    assert (episodes["start"] == episodes["end"].shift())[following].all()
    that_night = episodes.query("start <= '1881-04-03' < end").set_index("person_id")
    census = run.census(1881).set_index("person_id").sort_index()
    assert that_night["parish"].tolist() == census["parish"].tolist()
    assert that_night["marital_status"].tolist() == census["condition"].replace("divorced", "separated").tolist()


def test_deaths_over_years_lived_are_the_reports_crude_rates():
    run, edges = simulated(), np.array([day(f"{year}-01-01") for year in range(1860, 1981, 10)])
    episodes, years = run.episodes(), years_lived_between(run.stages.population.people, edges)
    reported = crude_rate(run.stages.fidelity.tallies, pd.Series(years, range(1860, 1980, 10)), *LIFETABLES)
    first, last = (episodes[side].to_numpy("datetime64[D]").astype(int) for side in ("start", "end"))
    lived = np.diff([(np.minimum(last, edge) - np.minimum(first, edge)).sum() for edge in edges]) / 365.2425
    deaths = np.histogram(last[episodes["event"] == "death"], edges)[0]
    assert 1000 * deaths / lived == pytest.approx(reported["observed"].to_numpy(), rel=1e-9)


@pytest.mark.parametrize(("sex", "lifetable"), [("F", FEMALE_LIFETABLE), ("M", MALE_LIFETABLE)])
def test_deaths_over_years_lived_are_the_rates_of_the_life_tables(sex, lifetable):
    """At each age from 1, the hazard is even through the year. So years lived times the hazard are the deaths due."""
    run = simulated()
    episodes, schedule = run.episodes().query("sex == @sex"), run.stages.rates()[lifetable]
    first, last = (episodes[side].to_numpy("datetime64[D]").astype(int) for side in ("start", "end"))
    born, died = first - episodes["start_age"].to_numpy() * 365.2425, (episodes["event"] == "death").to_numpy()
    edges = np.clip([*schedule.starts, day("1980-01-01")], day("1860-01-01"), None)
    observed, due = np.zeros((2, 90))
    for table, start, end in zip(schedule.tables, edges, edges[1:], strict=False):
        hazard = -np.log1p(-table.by_age.ravel()[:90])
        young, old = ((np.clip(days, start, end) - born) / 365.2425 for days in (first, last))
        young, old = young[old > young], old[old > young]
        due += hazard * [(np.clip(old, age, age + 1) - np.clip(young, age, age + 1)).sum() for age in range(90)]
        ages = episodes["end_age"][died & (start <= last) & (last < end)]
        observed += np.histogram(ages, np.arange(91))[0]
    for ages in (slice(1, 15), slice(15, 45), slice(45, 70), slice(70, 90)):
        assert abs(observed[ages].sum() - due[ages].sum()) < allowed_error(due[ages].sum()) < due[ages].sum() / 10
