"""Countries as a user makes them: the example, an import, and a run from the imported structure."""

import shutil
from datetime import date
from functools import cached_property

import numpy as np
import pandas as pd
import pytest

from tests.countries.projection import project
from tests.importers import support
from tests.importers.support import run_import
from tests.support.chance import DEVIATIONS
from tests.support.paths import EXAMPLE, SHARED, needs_shared
from tests.support.runs import rates_for, settings_for, simulate, structure_for
from valipop_core.numerics.dates import age_on, day_number
from valipop_core.population.integrity import Limits, breaches
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.verdict import check_fidelity

SIZE = 40_000
"""The posterity of so many founders drifts by 0.5%, so 2% is four deviations."""


class Country:
    def __init__(self, folder, start, end, *imports):
        self.inputs, self.start, self.end = shutil.copytree(EXAMPLE, folder / "inputs"), start, end
        for arguments in imports:
            run_import(*arguments, into=self.inputs)
        dates = {"tS": date(start, 1, 1), "t0": date(start, 1, 1), "tE": date(end, 1, 1)}
        self.settings = settings_for(initial_population="structure", t0_pop_size=SIZE, **dates)
        self.rates, self.structure = rates_for(self.settings, self.inputs), structure_for(self.settings, self.inputs)
        self.population = simulate(self.settings, self.rates, structure=self.structure).finish(self.settings.tE)
        self.people = self.population.people

    @cached_property
    def projection(self):
        return project(self.inputs, self.start, self.end, SIZE)

    @cached_property
    def fidelity(self):
        return check_fidelity(History(self.population), self.rates, self.settings, self.structure)

    @cached_property
    def final_ages(self):
        day = day_number(self.settings.tE)
        return age_on(self.people.birth_date[self.people.present_on(day)], day - 1)

    @cached_property
    def newborn(self):
        return self.people.born_here & ~self.people.from_structure

    def births(self, months, periods):
        edges = [date(self.start + i * months // 12, 1 + i * months % 12, 1) for i in range(periods + 1)]
        return np.histogram(self.people.birth_date[self.newborn], [day_number(edge) - 0.5 for edge in edges])[0]

    def mothers_ages(self):
        born = self.people.birth_date
        return age_on(born[self.people.mother_id[self.newborn]], born[self.newborn])


@pytest.fixture(scope="module")
def kenya(tmp_path_factory):
    return from_the_un(tmp_path_factory, "Kenya")


def from_the_un(tmp_path_factory, name):
    return Country(tmp_path_factory.mktemp("un"), 1950, 2020, ("wpp", SHARED / "wpp2019", "--country", name))


@pytest.fixture(
    scope="module",
    params=[
        pytest.param("Kenya", marks=needs_shared),
        pytest.param("Sweden", marks=needs_shared),
        pytest.param("United Kingdom", marks=[needs_shared, pytest.mark.slow]),
        "Ruritania",
    ],
)
def country(request, tmp_path_factory):
    if request.param == "Ruritania":
        folder = tmp_path_factory.mktemp("invented")
        return Country(
            folder, 1950, 1960, ("wpp", support.write_wpp(folder / "wpp"), "--country", "Ruritania", "--no-migration")
        )
    return (
        request.getfixturevalue("kenya") if request.param == "Kenya" else from_the_un(tmp_path_factory, request.param)
    )


def test_the_verdict_is_pass(country):
    assert breaches(country.population, Limits.of(country.settings)) == []
    assert country.fidelity.verdict == "pass", country.fidelity.summary()


@pytest.mark.parametrize(("months", "periods"), [(12, 10), (3, 12)], ids=["ten years", "twelve quarters"])
def test_births_show_no_dip_or_burst_at_the_start(country, months, periods):
    due = np.repeat(country.projection.births * months / 12, 12 // months)[:periods]
    assert np.abs((country.births(months, periods) - due) / np.sqrt(due)).max() < DEVIATIONS


def test_the_final_total_is_that_of_a_cohort_component_projection(country):
    assert len(country.final_ages) == pytest.approx(country.projection.people.sum(), rel=0.02)


@needs_shared
def test_kenya_in_2020_is_as_the_un_gives_it(kenya):
    tables = pd.concat(pd.read_csv(SHARED / f"wpp2019/pop{sex}.txt", sep="\t") for sex in "FM")
    own = tables[tables["name"] == "Kenya"].groupby("age", sort=False)[["1950", "2020"]].sum()
    assert len(kenya.final_ages) / SIZE == pytest.approx(own["2020"].sum() / own["1950"].sum(), rel=0.04)
    shares = np.bincount(np.minimum(kenya.final_ages // 5, 20), minlength=21) / len(kenya.final_ages)
    assert shares == pytest.approx((own["2020"] / own["2020"].sum()).to_numpy(), abs=0.004)


def test_fertility_at_ages_that_the_other_tables_lack_gives_births(tmp_path):
    """The example's partners, twins and weddings stop at 15 and 49, and this fertility runs from 12 to 55."""
    un = ("wpp", support.write_wpp(tmp_path / "wpp"), "--country", "Ruritania", "--no-migration")
    country = Country(tmp_path, 1950, 1952, un, ("hfd", support.write_fertility(tmp_path)))
    day = day_number(date(1951, 1, 1))
    women = age_on(country.people.birth_date[country.people.present_on(day) & ~country.people.male], day)
    for ages in (range(12, 15), range(50, 56)):
        due = 0.05 * 2 * np.isin(women, ages).sum()
        assert abs(np.isin(country.mothers_ages(), ages).sum() - due) < DEVIATIONS * np.sqrt(due)


def test_mothers_too_young_for_the_marriage_table_do_not_count_against_it(tmp_path):
    """The UN's later revisions have births at 10-14, and nobody marries before 16."""
    source = support.write_wpp(tmp_path / "wpp")
    support.edit(
        source / "percentASFR.txt",
        "2\tRuritania\t15-19\t10\t10",
        "2\tRuritania\t10-14\t2\t2\n2\tRuritania\t15-19\t8\t8",
    )
    country = Country(tmp_path, 1950, 1955, ("wpp", source, "--country", "Ruritania", "--no-migration"))
    assert (country.mothers_ages() < 15).sum() > 100
    assert country.fidelity.outcomes["relationships/marriage"] == "pass"


@needs_shared
@pytest.mark.slow
def test_the_united_states_by_single_years_of_age_and_time(tmp_path):
    country = Country(tmp_path, 1950, 1965, ("hmd", SHARED / "hmd", "--country", "USA"), ("hfd", SHARED / "hfd"))
    assert country.fidelity.verdict == "pass", country.fidelity.summary()
    assert len(country.final_ages) == pytest.approx(country.projection.people.sum(), rel=0.02)
    assert country.mothers_ages().min() < 15
