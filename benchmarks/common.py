"""What the benchmarks share: their command lines, and a run's stages in memory."""

import atexit
import shutil
from argparse import ArgumentParser
from collections.abc import Callable
from inspect import getdoc
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

import numpy as np
import pandas as pd

from valipop_core.config.reading import read_settings
from valipop_core.inputs.properties import GEOGRAPHY
from valipop_core.interface.stages import Stages

_DEGREES_APART = 0.044


def with_config(parser: ArgumentParser) -> ArgumentParser:
    parser.add_argument("config", type=Path)
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE")
    parser.add_argument(
        "--parishes", metavar="FILE_OR_N", help="a table of parishes, or so many made-up ones, as the geography"
    )
    return parser


def arguments_of(parser: ArgumentParser) -> dict[str, Any]:
    """`--parishes` becomes an override, which names a copy of the inputs."""
    arguments = vars(parser.parse_args())
    if parishes := arguments.pop("parishes", None):
        inputs = Path(read_settings(arguments["config"], arguments["overrides"]).var_data_files)
        arguments["overrides"] = with_changes(arguments["overrides"], var_data_files=_with_parishes(inputs, parishes))
    return arguments


def copy_without(inputs: Path, folder: str) -> Path:
    """A copy of an input set, which lasts as long as the benchmark."""
    scratch = Path(mkdtemp(prefix="valipop-inputs-"))
    atexit.register(shutil.rmtree, scratch)
    for file in inputs.rglob("*"):
        if file.is_file() and not file.is_relative_to(inputs / folder):
            (copy := scratch / file.relative_to(inputs)).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)
    return scratch


def _with_parishes(inputs: Path, parishes: str) -> Path:
    scratch = copy_without(inputs, GEOGRAPHY.folder)
    (geography := scratch / GEOGRAPHY.folder).mkdir(parents=True)
    if parishes.isdecimal():
        _made_up_parishes(int(parishes)).to_csv(geography / "parishes.csv", index=False)
    else:
        shutil.copy(parishes, geography)
    return scratch


def _made_up_parishes(count: int) -> pd.DataFrame:
    """Strewn over a square at the equator, about as densely as Cornwall's. A few are large, and most are small."""
    luck, names = np.random.default_rng(1), [f"Parish {number + 1}" for number in range(count)]
    latitude, longitude = luck.uniform(0, _DEGREES_APART * np.sqrt(count), (2, count)).round(5)
    population = np.ceil(luck.lognormal(6, 1, count)).astype(int)
    return pd.DataFrame({"name": names, "latitude": latitude, "longitude": longitude, "population": population})


def with_changes(overrides: list[str], **changes: object) -> list[str]:
    """A key may be given only once, so the last value of each is kept."""
    texts = [*overrides, *(f"{key}={value}" for key, value in changes.items())]
    return list({text.partition("=")[0]: text for text in texts}.values())


def stages_of(config: Path, overrides: list[str], **changes: object) -> Stages:
    """A breach of an integrity rule in its population stops the benchmark."""
    settings = read_settings(config, with_changes(overrides, **changes))
    return Stages(settings, settings.seed)


class Commands:
    """A script's subcommands. Each is a function, which gives it its name and its help, and takes its arguments."""

    def __init__(self, description: str | None) -> None:
        self._parser = ArgumentParser(description=description)
        self._commands = self._parser.add_subparsers(required=True, metavar="COMMAND")

    def add(self, function: Callable[..., None], **options: Any) -> ArgumentParser:
        """`options` are the defaults of its options. One with a list takes several values."""
        text = (getdoc(function) or "").replace("%", "%%")
        parser = self._commands.add_parser(
            function.__name__.replace("_", "-"), help=text.partition("\n")[0], description=getdoc(function)
        )
        parser.set_defaults(function=function)
        for name, default in options.items():
            kind: dict[str, Any] = (
                {"nargs": "+", "type": type(default[0])} if isinstance(default, list) else {"type": type(default)}
            )
            parser.add_argument(f"--{name}", default=default, help="default: %(default)s", **kind)
        return parser

    def run(self) -> None:
        arguments = arguments_of(self._parser)
        arguments.pop("function")(**arguments)
