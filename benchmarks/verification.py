"""What the statistical verifications share: true runs made in memory, without Snakemake."""

import argparse
from pathlib import Path

from valipop_core.config.reading import read_settings
from valipop_core.config.settings import Settings
from valipop_core.inputs.periods import Rates
from valipop_core.interface.stages import Stages
from valipop_core.population.columns import Population


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("config", type=Path)
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE")
    return parser


def load(arguments: argparse.Namespace) -> tuple[Settings, Rates]:
    settings = read_settings(arguments.config, arguments.overrides)
    return settings, Stages(settings, settings.seed).rates()


def true_run(settings: Settings, seed: int, **changes: object) -> Population:
    """A breach of an integrity rule stops the benchmark."""
    return Stages(settings.model_copy(update=changes), seed).population
