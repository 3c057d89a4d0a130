"""The two simulation stages: the preliminary one up to t0, and the target one from t0 to tE."""

from collections.abc import Iterable
from datetime import date

import pyarrow as pa

from valipop_core.config.settings import SimulationSettings
from valipop_core.geography.parishes import NO_PARISHES, Parishes
from valipop_core.inputs.move_checks import doubts_of_moves
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.structure import Structure
from valipop_core.log import log
from valipop_core.population.columns import Population
from valipop_core.simulation.engine import Simulation
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.start.exact_size import with_exact_size

STATE_PARTS = ("people", "partnerships", "whereabouts", "moves")
"""The last two are empty without local lives."""
_SIZE_TOLERANCE = 0.25


def run_to_t0(
    settings: SimulationSettings,
    rates: Rates,
    seed: int,
    structure: Structure | None = None,
    parishes: Parishes = NO_PARISHES,
) -> Simulation:
    """The simulation as it stands at t0, after as many burn-ins as `exact_t0_size` needs."""

    def run(size: int) -> Simulation:
        simulation = Simulation(settings.model_copy(update={"t0_pop_size": size}), rates, seed, structure, parishes)
        simulation.run(settings.tS, settings.t0)
        return simulation

    return with_exact_size(settings, seed, run) if settings.exact_t0_size else run(settings.t0_pop_size)


def simulate_preliminary(
    settings: SimulationSettings,
    rates: Rates,
    seed: int,
    structure: Structure | None = None,
    parishes: Parishes = NO_PARISHES,
) -> tuple[list[pa.Table], pa.Table]:
    """The simulator's state at t0, with a table for each of `STATE_PARTS`, and the cells that could not be met."""
    simulation = run_to_t0(settings, rates, seed, structure, parishes)
    if structure is None:
        _warn_of_size(settings, simulation.state.count_living())
    tables = [rows.to_table() for rows in simulation.state.tables]
    return tables + [pa.table({"unused": pa.nulls(0)})] * (len(STATE_PARTS) - len(tables)), simulation.books.unmet()


def simulate_target(
    settings: SimulationSettings,
    rates: Rates,
    seed: int,
    end: date,
    state: Iterable[pa.Table],
    structure: Structure | None = None,
    parishes: Parishes = NO_PARISHES,
) -> tuple[Population, pa.Table]:
    """Takes up the preliminary stage's `state`. Gives the population at `end`, and the cells that could not be met."""
    for doubt in doubts_of_moves((t for given in rates.values() for t in given.tables), parishes, settings.local_lives):
        log.warning("%s", doubt)
    simulation = Simulation(settings, rates, seed, structure, parishes)
    _take_up(simulation.state, state)
    pa.default_memory_pool().release_unused()
    simulation.run(settings.t0, end)
    if warning := simulation.yearly_separation.warning():
        log.warning("%s", warning)
    unmet = simulation.books.unmet()
    return simulation.finish(end), unmet


def _take_up(state: State, tables: Iterable[pa.Table]) -> None:
    for rows, table in zip(state.tables, tables, strict=False):
        rows.add_table(table)


def _warn_of_size(settings: SimulationSettings, alive: int) -> None:
    if abs(alive / settings.t0_pop_size - 1) > _SIZE_TOLERANCE:
        log.warning(
            "%s people are alive at t0, against a t0_pop_size of %s. The size comes out right when set_up_br "
            "and set_up_dr are the birth and death rates that the inputs imply; `valipop check` gives them. "
            "Populations of a few hundred also drift by chance. exact_t0_size = true makes the size exact.",
            *(f"{alive:,}", f"{settings.t0_pop_size:,}"),
        )
