"""What the benchmarks share: their command lines, and a run's stages in memory."""

from argparse import ArgumentParser
from collections.abc import Callable
from inspect import getdoc
from pathlib import Path
from typing import Any

from valipop_core.config.reading import read_settings
from valipop_core.interface.stages import Stages


def with_config(parser: ArgumentParser) -> ArgumentParser:
    parser.add_argument("config", type=Path)
    parser.add_argument("overrides", nargs="*", metavar="KEY=VALUE")
    return parser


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
        arguments = vars(self._parser.parse_args())
        arguments.pop("function")(**arguments)
