"""What the statistical verifications share: true runs made in memory, without Snakemake."""

import argparse
from pathlib import Path

from valipop_core.config.reading import read_settings
from valipop_core.config.settings import Settings, months_in
from valipop_core.foundation.errors import InputError
from valipop_core.inputs.parse import parse
from valipop_core.inputs.periods import Rates, assign_periods, schedules
from valipop_core.inputs.properties import in_group
from valipop_core.population.columns import Population
from valipop_core.simulation.engine import Simulation


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("config", type=Path)
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE")
    return parser


def load(arguments: argparse.Namespace) -> tuple[Settings, Rates]:
    settings = read_settings(arguments.config, arguments.overrides)
    parsed = parse(Path(settings.var_data_files), in_group("demography"))
    if parsed.faults:
        raise InputError(parsed.faults)
    periods = assign_periods(parsed.tables, settings.tS, settings.tE, months_in(settings.input_width))
    return settings, schedules(parsed.tables, periods)


def true_run(settings: Settings, rates: Rates, seed: int, **changes: object) -> Population:
    simulation = Simulation(settings.model_copy(update=changes), rates, seed)
    simulation.run(settings.tS, settings.tE)
    return simulation.state.population()
