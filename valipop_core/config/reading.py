"""Reads a config in YAML or in ValiPop's `key = value` form, and says where each fault is."""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from valipop_core.config.settings import Settings
from valipop_core.foundation.errors import Fault, InputError
from valipop_core.foundation.text import read_lines

_ALIASES = {"output_table": "output_tables"}
_ASSIGNMENT = re.compile(r"\s*([^\s:=#]+)\s*=\s*(.*?)\s*")
_COMMAND_LINE = "command line"


@dataclass(frozen=True)
class _Entry:
    key: str
    value: Any
    file: str
    line: int | None = None


def read_settings(path: Path, overrides: Iterable[str] = ()) -> Settings:
    """The settings of a config file, with `KEY=VALUE` overrides on top."""
    lines = read_lines(path, str(path))
    reader = _assignments if _is_key_value(lines) else _yaml_entries
    entries = _by_key(reader(lines, str(path)))
    entries.update(_by_key(map(_override, overrides)))
    return _checked(entries, str(path))


def settings_from(config: Mapping[str, Any]) -> Settings:
    """The settings of a config that Snakemake has already merged, so that later keys win."""
    entries = {_ALIASES.get(key, key): _Entry(key, value, "config") for key, value in config.items()}
    return _checked(entries, "config")


def _is_content(line: str) -> bool:
    return bool(line.strip()) and not line.lstrip().startswith("#")


def _is_key_value(lines: list[str]) -> bool:
    content = list(filter(_is_content, lines))
    return 2 * sum(bool(_ASSIGNMENT.fullmatch(line)) for line in content) >= len(content)


def _assignments(lines: list[str], file: str) -> Iterator[_Entry]:
    for number, line in enumerate(lines, start=1):
        if not _is_content(line):
            continue
        match = _ASSIGNMENT.fullmatch(line)
        if not match:
            raise InputError([Fault(file, number, f"{line.strip()!r} is not of the form key = value.")])
        value = re.sub(r"\s+#.*", "", match[2])
        yield _Entry(match[1], re.sub(r"""^(["'])(.*)\1$""", r"\2", value), file, number)


def _yaml_entries(lines: list[str], file: str) -> Iterator[_Entry]:
    try:
        root = yaml.compose("\n".join(lines), Loader=yaml.SafeLoader)
    except yaml.YAMLError as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", error)
        line = mark.line + 1 if mark else None
        raise InputError([Fault(file, line, f"this is not valid YAML: {problem}.")]) from error
    if not isinstance(root, yaml.MappingNode):
        raise InputError([Fault(file, 1, "a config has lines of the form 'key: value' or 'key = value'.")])
    for key, value in root.value:
        yield _Entry(str(key.value), _as_typed(value), file, key.start_mark.line + 1)


def _as_typed(node: yaml.Node, nested: bool = False) -> Any:
    """Values stay text until their key's type is known, so a run named 007 or `no` keeps its name."""
    if isinstance(node, yaml.ScalarNode):
        return None if node.tag.endswith(":null") else node.value
    if isinstance(node, yaml.SequenceNode) and not nested:
        return [_as_typed(item, nested=True) for item in node.value]
    return {}  # No key takes anything deeper, so the check of its type will refuse this.


def _override(text: str) -> _Entry:
    key, equals, value = text.partition("=")
    if not equals:
        cause = f"{text!r} is not of the form KEY=VALUE. Arguments for Snakemake go after '--'."
        raise InputError([Fault(_COMMAND_LINE, None, cause)])
    return _Entry(key.strip(), value.strip(), _COMMAND_LINE)


def _by_key(entries: Iterable[_Entry]) -> dict[str, _Entry]:
    found: dict[str, _Entry] = {}
    for entry in entries:
        key = _ALIASES.get(entry.key, entry.key)
        if key in found:
            earlier = f" on line {found[key].line}" if found[key].line else ""
            raise InputError([Fault(entry.file, entry.line, f"{key} is already set{earlier}.")])
        found[key] = entry
    return found


def _checked(entries: Mapping[str, _Entry], file: str) -> Settings:
    try:
        return Settings.model_validate({key: entry.value for key, entry in entries.items()})
    except ValidationError as error:
        raise InputError({_explain(detail, entries, file) for detail in error.errors()}) from error


def _explain(detail: Mapping[str, Any], entries: Mapping[str, _Entry], file: str) -> Fault:
    message = detail["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    # A fault between keys has no location, but its message begins with the key to change.
    key = str(detail["loc"][0]) if detail["loc"] else message.split()[0]
    entry = entries.get(key)
    if not detail["loc"]:
        cause = f"{message}."
    elif entry is None:
        cause = f"the required key {key} is missing."
    elif detail["type"] == "extra_forbidden":
        cause = f"unknown key {key!r}. The nearest known key is {_nearest_key(key)}."
    else:
        cause = f"{key} is {entry.value!r}, but {message}."
    return Fault(entry.file, entry.line, cause) if entry else Fault(file, None, cause)


def _nearest_key(key: str) -> str:
    known = {name.lower(): name for name in Settings.model_fields}
    return known[difflib.get_close_matches(key.lower(), known, n=1, cutoff=0)[0]]
