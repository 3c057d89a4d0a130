"""Traces a config that Snakemake has merged back to what the user typed.

Snakemake forgets which file gave each key, and turns a name such as 2024_01 into the number 202401.
"""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from valipop_core.config.entries import Entry, known_key, override, read_entries
from valipop_core.config.settings import Settings
from valipop_core.errors import ValipopError


def layers_of(config: Mapping[str, Any], files: Iterable[Path], arguments: Iterable[str]) -> list[list[Entry]]:
    """The keys of each file, then of the KEY=VALUE arguments, and last those that came from none of them."""
    left = dict(_flattened(config))
    layers = []
    for source in reversed([*map(_entries_in, files), list(map(override, arguments))]):
        given = {entry.key: entry for entry in source if entry.key in left}
        layers.append([_traced(entry, left.pop(key)) for key, entry in given.items()])
    return [*reversed(layers), [Entry(key, value, "config") for key, value in left.items()]]


def _flattened(config: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in config.items():
        if known_key(str(key)) == "sweep" and isinstance(value, Mapping):
            yield from ((f"sweep.{swept}", values) for swept, values in value.items())
        else:
            yield str(key), value


def _entries_in(file: Path) -> list[Entry]:
    with suppress(ValipopError, OSError):  # Snakemake reads more than we do, such as templates.
        return read_entries(file)
    return []


def _traced(typed: Entry, value: Any) -> Entry:
    """A name or a path is taken as it was typed, unless a Snakefile has changed it since."""
    field = Settings.model_fields.get(known_key(typed.key).removeprefix("sweep."))
    is_text = field is not None and field.annotation is str
    return typed if is_text and _could_become(typed.value, value) else replace(typed, value=value)


def _could_become(typed: Any, value: Any) -> bool:
    if isinstance(typed, list) and isinstance(value, list):
        return len(typed) == len(value) and all(map(_could_become, typed, value))
    if not isinstance(typed, str) or isinstance(value, str):
        return bool(typed == value)
    for read in (int, float, yaml.safe_load):
        with suppress(ValueError, yaml.YAMLError):
            if read(typed) == value:
                return True
    return False
