"""Input sets and simulations in memory. Each is made once, with the one seed that all tests use.

A simulation's time goes by its steps more than by its people. So take a population that other tests use, such as
`run()` or `run(t0_pop_size=1000)`, and give one of your own few years rather than few people.
"""

from dataclasses import replace
from functools import cache

from tests.support.paths import EXAMPLE, PROJECT, SCOTLAND
from valipop_core.config.reading import read_settings
from valipop_core.config.settings import SimulationSettings, months_in
from valipop_core.inputs.parse import parse
from valipop_core.inputs.periods import Schedule, rates_between
from valipop_core.inputs.properties import in_group
from valipop_core.inputs.structure_choice import choose_structure
from valipop_core.interface.in_memory import RunInMemory
from valipop_core.interface.stages import Stages
from valipop_core.simulation.phases import run_to_t0

SEED = 1
_CONFIGS = {EXAMPLE: PROJECT / "config/config.yaml", SCOTLAND: SCOTLAND.with_name("config.txt")}
_POPULATION_KEYS = {*SimulationSettings.model_fields, "var_data_files", "tE", "input_width", "seed"}
_RUNS, _POPULATIONS = {}, {}


def settings_for(inputs=EXAMPLE, **changes):
    return read_settings(_CONFIGS[inputs], [f"{key}={value}" for key, value in changes.items()])


@cache
def _tables(inputs, group):
    parsed = parse(inputs, in_group(group))
    assert not parsed.faults
    return parsed.tables


def rates_for(settings, inputs=EXAMPLE, group="demography"):
    return rates_between(_tables(inputs, group), settings.tS, settings.tE, months_in(settings.input_width))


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


def simulated(inputs=EXAMPLE, **changes):
    """A `Run` with the input set's own config and these changes. If only later stages differ, it shares its people."""
    settings = settings_for(inputs, **{"seed": SEED} | changes).model_copy(update={"var_data_files": str(inputs)})
    whole, early = settings.model_dump_json(), settings.model_dump_json(include=_POPULATION_KEYS)
    if whole not in _RUNS:
        stages = Stages(settings, settings.seed)
        if early not in _POPULATIONS:
            _POPULATIONS[early] = stages.population
        stages.population = _POPULATIONS[early]
        _RUNS[whole] = RunInMemory(stages)
    return _RUNS[whole]


def run(inputs=EXAMPLE, **changes):
    stages = simulated(inputs, **changes).stages
    return stages.settings, stages.rates(), stages.population
