"""Input sets and simulations in memory. Each is made once, with the one seed that all tests use."""

from dataclasses import replace
from functools import cache

from tests.support.places import EXAMPLE, PROJECT, SCOTLAND
from valipop_core.config.reading import read_settings
from valipop_core.config.settings import days_in, months_in
from valipop_core.foundation.dates import day_number
from valipop_core.inputs.parse import parse
from valipop_core.inputs.periods import Schedule, assign_periods, schedules
from valipop_core.inputs.properties import in_group
from valipop_core.inputs.structure_choice import choose_structure
from valipop_core.population.integrity import Limits
from valipop_core.simulation.phases import run_to_t0

SEED = 1
_CONFIGS = {EXAMPLE: PROJECT / "config/config.yaml", SCOTLAND: SCOTLAND.with_name("config.txt")}


def settings_for(inputs=EXAMPLE, **changes):
    return read_settings(_CONFIGS[inputs], [f"{key}={value}" for key, value in changes.items()])


@cache
def _tables(inputs, group):
    parsed = parse(inputs, in_group(group))
    assert not parsed.faults
    return parsed.tables


def rates_for(settings, inputs=EXAMPLE, group="demography"):
    tables = _tables(inputs, group)
    return schedules(tables, assign_periods(tables, settings.tS, settings.tE, months_in(settings.input_width)))


def changed(rates, prop, change):
    """The rates with `change(table)` as the values of each of one property's tables."""
    tables = [replace(table, values=change(table)) for table in rates[prop].tables]
    return rates | {prop: Schedule(rates[prop].starts, tables)}


def structure_for(settings, inputs):
    return choose_structure(inputs, settings)


def simulate(settings, rates, seed=SEED, structure=None):
    simulation = run_to_t0(settings, rates, seed, structure)
    simulation.run(settings.t0, settings.tE)
    return simulation


@cache
def run(inputs=EXAMPLE, **changes):
    settings = settings_for(inputs, **changes)
    rates = rates_for(settings, inputs)
    return settings, rates, simulate(settings, rates).state.population()


def limits_of(settings):
    return Limits(days_in(settings.min_gestation_period), days_in(settings.min_birth_spacing), day_number(settings.tE))
