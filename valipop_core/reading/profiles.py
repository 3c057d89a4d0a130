"""A profile of errors or of customs: a short YAML file of shares. Each fault is told with its line."""

import math
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

import yaml

from valipop_core.errors import Fault, InputError, first_few, quoted, refusal
from valipop_core.limits import MAX_CONFIG_BYTES
from valipop_core.reading.numerals import read_numbers
from valipop_core.reading.sheets import keyword
from valipop_core.reading.spelling import near_spelling
from valipop_core.reading.text import read_lines
from valipop_core.reading.yaml_nodes import compose_yaml


class Line(NamedTuple):
    number: int
    key: str
    value: yaml.Node


class ProfileReader:
    """Goes on after a fault, so that the user can mend them all in one go."""

    def __init__(self, path: Path) -> None:
        self._path, self._file = path, str(path)
        self._faults: list[Fault] = []

    def root(self, examples: str) -> Line:
        root = compose_yaml(read_lines(self._path, self._file, MAX_CONFIG_BYTES), self._file)
        if not isinstance(root, yaml.MappingNode):
            raise refusal(self._file, 1, f"a profile has lines such as {examples}.")
        return Line(1, "a profile", root)

    def lines(self, section: Line, known: Collection[str], what: str) -> dict[str, Line]:
        """The section's entries, under their keys as `known` spells them."""
        if not isinstance(section.value, yaml.MappingNode):
            cause = f"{section.key} is {_shown(section)}, but it should have indented lines below it"
            self.fault(section, f"{cause}, such as '{next(iter(known))}: ...'.")
            return {}
        found: dict[str, Line] = {}
        for line in entries_in(section.value):
            keys = list(_spellings(line.key, known))
            if not keys:
                near = near_spelling(line.key, known)
                self.fault(line, f"{quoted(line.key)} is no {what}." + (f" The nearest is {near}." if near else ""))
            elif keys[0] in found:
                self.fault(line, f"{line.key} is already set on line {found[keys[0]].number}. Keep one.")
            else:
                found |= dict.fromkeys(keys, line)
        return found

    def one_of(self, line: Line, names: Collection[str]) -> str:
        """After a fault, the first of them."""
        if (name := keyword(_text(line.value))) in names:
            return name
        self.fault(line, f"{line.key} is {_shown(line)}, but it should be one of {', '.join(names)}.")
        return next(iter(names))

    def share(self, line: Line) -> float:
        return self.number(line, 0, 1, "a share from 0 to 1, such as 0.05 or 5%")

    def number(self, line: Line, least: float, most: float, due: str) -> float:
        number = float(read_numbers([_text(line.value).strip()], small=True)[0])
        if least <= number <= most and math.isfinite(number):
            return number
        self.fault(line, f"{line.key} is {_shown(line)}, but it should be {due}.")
        return least

    def fault(self, line: Line, cause: str) -> None:
        if (fault := Fault(self._file, line.number, cause)) not in self._faults:
            self._faults.append(fault)

    def refuse_faults(self) -> None:
        if self._faults:
            raise InputError(first_few(self._faults, len(self._faults)))


def entries_in(mapping: yaml.MappingNode) -> list[Line]:
    """YAML reads {blank: 0,04} as a rate of 0 and a key 04, but no key of a profile is without a value."""
    lines: list[Line] = []
    for key, value in mapping.value:
        number = f"{_text(lines[-1].value)},{_text(key)}" if lines and mapping.flow_style and value.value == "" else ""
        if re.fullmatch(r"[0-9]+,[0-9]+ ?%?", number):
            lines[-1] = lines[-1]._replace(value=yaml.ScalarNode(key.tag, number))
        else:
            lines.append(Line(key.start_mark.line + 1, _text(key), value))
    return lines


def _spellings(key: str, known: Collection[str]) -> Iterator[str]:
    """Formats differ in the letter case and the apostrophes of one heading, so a key may stand for several."""
    parts = list(map(keyword, key.split("/")))
    return (name for name in known if list(map(keyword, name.split("/"))) == parts)


def _text(node: yaml.Node) -> str:
    return str(node.value) if isinstance(node, yaml.ScalarNode) else ""


def _shown(line: Line) -> str:
    if isinstance(line.value, yaml.ScalarNode):
        return quoted(line.value.value) if line.value.value else "empty"
    return "a list" if isinstance(line.value, yaml.SequenceNode) else "a mapping"
