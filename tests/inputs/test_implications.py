"""What `valipop check` says of a set's growth, against theory and against a projection."""

from argparse import Namespace

import numpy as np
import pytest

from tests.inputs.support import with_one_file_each
from tests.support.migration import ARRIVING, USUAL, both, times, write_flows
from tests.support.runs import changed, rates_for, settings_for
from valipop_core.cli import check
from valipop_core.importers.projection import AGES, Flows, Vital, a_year_on, hazards
from valipop_core.inputs import properties as props
from valipop_core.inputs.implications import implications, with_migration
from valipop_core.inputs.infancy import years_lived_in_infancy
from valipop_core.inputs.migrants import EMIGRATION, FLOWS, IMMIGRATION, arrivals_by_age
from valipop_core.inputs.parse import parse


def with_flows(folder, flows):
    """The example's tables, and these."""
    write_flows(folder, flows)
    example = [table for schedule in rates_for(settings_for()).values() for table in schedule.tables]
    return example + parse(folder, FLOWS).tables


def test_what_a_constant_chance_of_dying_implies():
    rates = rates_for(settings_for())
    for prop in (props.FEMALE_LIFETABLE, props.MALE_LIFETABLE):
        rates = changed(rates, prop, lambda table: np.full_like(table.values, 0.1))
    rates = changed(rates, props.ORDERED_BIRTH, lambda table: (table.values.any(axis=1)[:, None]) * np.full(6, 0.1))
    implied = implications([table for schedule in rates.values() for table in schedule.tables])[0]
    assert implied.female_life_expectancy == pytest.approx(
        years_lived_in_infancy(0.1) + 0.9 * (1 / 0.1 - 0.5), abs=1e-4
    )
    assert implied.total_fertility == pytest.approx(35 * 0.6)
    # With one hazard at all ages the death rate is that hazard, but for sums over whole years of age.
    assert implied.death_rate == pytest.approx(-np.log(0.9), rel=0.01)


def test_one_rate_of_emigration_at_all_ages_takes_just_that_off_the_growth(tmp_path):
    assert with_migration(with_flows(tmp_path, {})) is None
    tables = with_flows(tmp_path, both("emigration", {"0+": 0.007}))
    closed, migrating = implications(tables)[0], with_migration(tables)
    assert migrating.growth_rate == pytest.approx(closed.growth_rate - 0.007, abs=1e-6)
    assert migrating.birth_rate == pytest.approx(closed.birth_rate, abs=1e-6)


def test_a_long_projection_settles_at_the_rates_with_migration(tmp_path):
    tables = with_flows(tmp_path, USUAL)
    first = {table.prop: table for table in sorted(tables, key=lambda table: -(table.year or 0))}
    deaths, leaving = (
        np.array([first[prop].by_age[AGES, 0] for prop in pair]) for pair in (props.LIFETABLES, EMIGRATION)
    )
    flows = Flows(leaving, np.array([arrivals_by_age(first[prop])[AGES] for prop in IMMIGRATION]))
    vital = Vital(
        hazards(deaths), first[props.ORDERED_BIRTH].by_age.sum(axis=1)[AGES], first[props.RATIO_BIRTH].values[0, 0]
    )
    people = np.ones((2, len(AGES)))
    for _ in range(400):
        people = a_year_on(people / people.sum(), vital, flows)
    # The two cut time into years in different ways, which is worth about a unit of the last digit that is printed.
    assert with_migration(tables).growth_rate == pytest.approx(np.log(people.sum()), abs=2e-4)
    assert with_migration(tables).birth_rate == pytest.approx(vital.births @ people[0] / people.sum(), abs=2e-4)


@pytest.mark.parametrize(
    ("flows", "advice"),
    [
        # The example's earliest tables give 1.13%, 0.0328 and 0.0215 without migration.
        (both("emigration", {"0+": 0.01}), "+0.13% a year, so a burn-in needs set_up_br=0.0328 set_up_dr=0.0315."),
        (both("immigration", times(5, ARRIVING)), "No set-up rates stand for so much immigration"),
        (both("emigration", {"0+": 0.5}), "no stable population"),
    ],
)
def test_the_command_advises_set_up_rates_that_allow_for_migration(inputs, capsys, flows, advice):
    write_flows(with_one_file_each(inputs), flows)
    assert check.execute(Namespace(input_dir=inputs)) == 0
    said = capsys.readouterr().out
    assert "natural growth, without emigration and immigration" in said and advice in said
