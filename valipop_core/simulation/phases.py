"""The two simulation stages, and the state that is stored between them."""

from collections.abc import Sequence
from datetime import date

from valipop_core.config.settings import SimulationSettings
from valipop_core.foundation.csv_writer import write_table_as_csv
from valipop_core.foundation.files import PathLike
from valipop_core.foundation.parquet import read_table, write_table
from valipop_core.foundation.stage import log
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.structure import Structure
from valipop_core.population.columns import Population
from valipop_core.simulation.engine import Simulation
from valipop_core.simulation.exact_size import with_exact_size

_SIZE_TOLERANCE = 0.25


def run_to_t0(settings: SimulationSettings, rates: Rates, seed: int, structure: Structure | None = None) -> Simulation:
    def run(size: int) -> Simulation:
        simulation = Simulation(settings.model_copy(update={"t0_pop_size": size}), rates, seed, structure)
        simulation.run(settings.tS, settings.t0)
        return simulation

    return with_exact_size(settings, seed, run) if settings.exact_t0_size else run(settings.t0_pop_size)


def simulate_preliminary(
    settings: SimulationSettings,
    rates: Rates,
    seed: int,
    state: Sequence[PathLike],
    unmet: PathLike,
    structure: Structure | None = None,
) -> None:
    simulation = run_to_t0(settings, rates, seed, structure)
    people, partnerships = state
    write_table(simulation.state.people.to_table(), people)
    write_table(simulation.state.couples.to_table(), partnerships)
    write_table_as_csv(simulation.books.unmet(), unmet)
    if structure is None:
        _warn_of_size(settings, simulation.state.count_living())


def simulate_target(
    settings: SimulationSettings,
    rates: Rates,
    seed: int,
    end: date,
    state: Sequence[PathLike],
    unmet: PathLike,
    structure: Structure | None = None,
) -> Population:
    simulation = Simulation(settings, rates, seed, structure)
    people, partnerships = state
    simulation.state.people.add_table(read_table(people))
    simulation.state.couples.add_table(read_table(partnerships))
    simulation.run(settings.t0, end)
    write_table_as_csv(simulation.books.unmet(), unmet)
    if warning := simulation.yearly_separation.warning():
        log.warning("%s", warning)
    return simulation.state.population()


def _warn_of_size(settings: SimulationSettings, alive: int) -> None:
    if abs(alive / settings.t0_pop_size - 1) > _SIZE_TOLERANCE:
        log.warning(
            "%s people are alive at t0, against a t0_pop_size of %s. The size comes out right when set_up_br "
            "and set_up_dr are the birth and death rates that the inputs imply; `valipop check` gives them. "
            "Populations of a few hundred also drift by chance. exact_t0_size = true makes the size exact.",
            *(f"{alive:,}", f"{settings.t0_pop_size:,}"),
        )
