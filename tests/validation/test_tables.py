from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.support.chance import allowed_error
from tests.support.families import Family, day
from tests.support.runs import changed, rates_for, run, settings_for
from tests.support.tables import write_contingency_tables
from valipop_core.inputs import properties as props
from valipop_core.numerics.arrays import NEVER
from valipop_core.validation.counts import Frame
from valipop_core.validation.projection import project
from valipop_core.validation.score import TABLES


def tables(population, rates, settings, folder):
    write_contingency_tables(population, rates, settings, folder)
    return {name: pd.read_csv(folder / f"{name}-CT.csv", keep_default_na=False) for name in TABLES}


def test_sim_counts_a_family_by_year_of_age(tmp_path):
    family = Family()
    man, woman = family.person("M", "1835-01-01"), family.person("F", "1840-07-01", died="1863-06-30")
    couple = family.couple(man, woman, "1861-06-30", separated="1862-01-01")
    for sex in "MF":
        family.person(sex, "1861-06-30", parents=couple)
    settings = settings_for(tE="1865-01-01")
    write_contingency_tables(family.population(), rates_for(settings), settings, tmp_path)

    def hers(name):
        header, *rows = (tmp_path / f"{name}-CT.csv").read_text().splitlines()
        return [header, *(row.removeprefix("SIM,1840,") for row in rows if row.startswith("SIM,1840,"))]

    assert hers("death") == [
        "Source,YOB,Sex,Age,Died,Date,freq",
        *(f"F,{19 + i},{str(i == 3).lower()},{1859 + i},1" for i in range(4)),
    ]
    assert hers("ob")[:4] == [
        "Source,YOB,Age,NPCIAP,CIY,Date,freq",
        "19,0,false,1859,1",
        "20,0,true,1860,1",
        "21,2,false,1861,1",
    ]
    assert hers("mb")[:3] == ["Source,YOB,Age,NCIY,Date,freq", "19,0,1859,1", "20,2,1860,1"]
    assert hers("part")[:3] == ["Source,YOB,Age,NPA,Date,freq", "19,na,1859,1", "20,25-29,1860,1"]
    assert hers("sep") == [
        "Source,YOB,CIY,NCIP,Separated,Date,freq",
        *("false,0,NA,1859,1", "true,2,NO,1860,1", "false,2,YES,1861,1", "false,0,NA,1862,1"),
    ]


@pytest.mark.parametrize("model", ["yearly", "per_birth"])
def test_sim_and_stat_agree_on_every_kind_of_event(tmp_path, model):
    settings, rates, population = run(separation_model=model)
    found = tables(population, rates, settings, tmp_path)
    for name, event, keys in (
        ("death", "Died", ["Sex"]),
        ("ob", "CIY", ["NPCIAP"]),
        ("mb", "NCIY > 0", ["NCIY"]),
        ("part", "NPA != 'na'", ["NPA"]),
        ("sep", "Separated == 'YES'", ["NCIP"]),
    ):
        rows = found[name]
        assert (rows["Date"].min(), rows["Date"].max()) == (1859, 1978)
        events = rows.query(event).pivot_table("freq", keys, "Source", aggfunc="sum", fill_value=0)
        allowed = allowed_error(events["STAT"] + 1, settings.t0_pop_size)
        assert ((events["SIM"] - events["STAT"]).abs() <= allowed).all(), events.to_string()
        years = rows.groupby("Source")["freq"].sum()
        assert abs(years["SIM"] - years["STAT"]) < allowed_error(years["STAT"], settings.t0_pop_size)


def test_stat_gives_back_the_life_table_and_the_fertility_table(tmp_path):
    settings, rates, population = run()
    found = {
        name: rows.query("Source == 'STAT' and Date == 1900")
        for name, rows in tables(population, rates, settings, tmp_path).items()
    }
    men = found["death"].query("Sex == 'M' and Age < 90").pivot_table("freq", "Age", "Died")
    lifetable = rates[props.MALE_LIFETABLE].at(day("1900-07-01"))
    assert (men[True] / men.sum(axis=1)).to_numpy() == pytest.approx(lifetable.by_age[:90, 0])
    women = found["mb"].query("25 <= Age <= 29")
    fertility = rates[props.ORDERED_BIRTH].at(day("1900-07-01")).by_age[25].sum()
    # Those who die in the year live only part of it, which takes off about 0.3%.
    assert women["freq"] @ women["NCIY"] / women["freq"].sum() == pytest.approx(fertility, rel=0.005)


def test_stat_depends_on_the_inputs_but_on_no_event_after_its_start():
    settings, rates, population = run()
    people = population.people
    frame = Frame.of(settings.model_copy(update={"tE": settings.t0.replace(1880)}), rates, people)
    deathless = replace(people, death_date=np.where(people.death_date >= day("1859-01-01"), NEVER, people.death_date))
    expected = project(population, rates, frame)
    assert all(map(np.array_equal, expected, project(replace(population, people=deathless), rates, frame)))
    barren = changed(rates, props.ORDERED_BIRTH, lambda table: table.values * 0)
    assert project(population, barren, frame).births[..., 1:].sum() == 0 < expected.births[..., 1:].sum()
