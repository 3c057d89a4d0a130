"""Reads a noise profile from YAML, and says where each fault is."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from valipop_core.config.noise import NOISE_LEVELS
from valipop_core.errors import Fault, InputError, ValipopError, first_few, quoted, refusal
from valipop_core.limits import MAX_CONFIG_BYTES
from valipop_core.noise.kinds import ERRORS, FIELDS_OF, FILE_KINDS
from valipop_core.noise.profile import Profile, Rates
from valipop_core.reading.numerals import read_numbers
from valipop_core.reading.sheets import keyword
from valipop_core.reading.spelling import near_spelling
from valipop_core.reading.text import read_lines
from valipop_core.reading.yaml_nodes import compose_yaml

_BUILT_IN = Path(__file__).with_name("profiles")
_FIELD_KEYS = (*ERRORS, *(f"{file}/{name}" for file in FILE_KINDS for name in ERRORS))


def profile_of(record_noise: str) -> Profile | None:
    """The profile that a value of the key `record_noise` names, or None for no noise."""
    if record_noise in NOISE_LEVELS:
        return None if record_noise == "none" else built_in(record_noise)
    if not Path(record_noise).is_file():
        levels = ", ".join(NOISE_LEVELS)
        raise ValipopError(f"record_noise is {record_noise!r}, which is neither a file nor one of {levels}.")
    return read_profile(Path(record_noise))


@cache
def built_in(level: str) -> Profile:
    return Profile() if level == "none" else read_profile(_BUILT_IN / f"{level}.yaml")


def read_profile(path: Path) -> Profile:
    """Refuses a bad profile, with all its faults."""
    root = compose_yaml(read_lines(path, str(path), MAX_CONFIG_BYTES), str(path))
    if not isinstance(root, yaml.MappingNode):
        raise refusal(str(path), 1, "a profile has lines such as 'based_on: historical' or 'surname: {blank: 0.01}'.")
    reader = _Reader(str(path))
    profile = reader.profile(root)
    if reader.faults:
        raise InputError(first_few(reader.faults, len(reader.faults)))
    return profile


class _Line(NamedTuple):
    number: int
    key: str
    value: yaml.Node


class _Reader:
    """Goes on after a fault, so that the user can mend them all in one go."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.faults: list[Fault] = []

    def profile(self, root: yaml.Node) -> Profile:
        top = self._lines(_Line(1, "a profile", root), ("based_on", "times", "columns", *_FIELD_KEYS), "key")
        base = self._base(top.pop("based_on", None), times := top.pop("times", None))
        fields_in = _fields_in_columns() if "columns" in top else {}
        columns = self._lines(top.pop("columns"), fields_in, "column that takes errors") if fields_in else {}
        stated = Profile(
            {key: self._rates(line, [key.rpartition("/")[2]]) for key, line in top.items()},
            {key: self._rates(line, fields_in[key]) for key, line in columns.items()},
        )
        profile = base.under(stated)
        for name in ERRORS:
            lines = [*(line for key, line in top.items() if key.endswith(name)), *filter(None, [times])]
            self._check_totals(profile, name, "", lines)
            for key in (key for key in columns if name in fields_in[key]):
                self._check_totals(profile, name, key, [columns[key]])
        return profile

    def _base(self, based_on: _Line | None, times: _Line | None) -> Profile:
        if not based_on:
            if times:
                self._fault(times, "times multiplies the rates of based_on, which is missing.")
            return Profile()
        if (level := keyword(_text(based_on.value))) not in NOISE_LEVELS:
            self._fault(based_on, f"based_on is {_shown(based_on)}, but it should be one of {', '.join(NOISE_LEVELS)}.")
            return Profile()
        return built_in(level).times(self._number(times, math.inf, "a number, 0 or more") if times else 1)

    def _rates(self, section: _Line, fields: Collection[str]) -> Rates:
        errors = list(dict.fromkeys(error for name in fields for error in ERRORS[name]))
        lines = self._lines(section, errors, f"error of {section.key}")
        return {
            error: self._number(line, 1, "a share from 0 to 1, such as 0.05 or 5%") for error, line in lines.items()
        }

    def _number(self, line: _Line, most: float, due: str) -> float:
        number = float(read_numbers([_text(line.value).strip()], small=True)[0])
        if 0 <= number <= most and math.isfinite(number):
            return number
        self._fault(line, f"{line.key} is {_shown(line)}, but it should be {due}.")
        return 0

    def _lines(self, section: _Line, known: Collection[str], what: str) -> dict[str, _Line]:
        """The section's entries, under their keys as `known` spells them."""
        if not isinstance(section.value, yaml.MappingNode):
            cause = f"{section.key} is {_shown(section)}, but it should have indented lines below it"
            self._fault(section, f"{cause}, such as '{next(iter(known))}: ...'.")
            return {}
        found: dict[str, _Line] = {}
        for node, value in _with_decimal_commas(section.value):
            line = _Line(node.start_mark.line + 1, _text(node), value)
            keys = list(_spellings(line.key, known))
            if not keys:
                near = near_spelling(line.key, known)
                self._fault(line, f"{quoted(line.key)} is no {what}." + (f" The nearest is {near}." if near else ""))
            elif keys[0] in found:
                self._fault(line, f"{line.key} is already set on line {found[keys[0]].number}. Keep one.")
            else:
                found |= dict.fromkeys(keys, line)
        return found

    def _check_totals(self, profile: Profile, name: str, column: str, lines: list[_Line]) -> None:
        only, _, heading = column.rpartition("/")
        file, total = max(
            ((file, sum(profile.rates(name, file, heading).values())) for file in ([only] if only else FILE_KINDS)),
            key=lambda pair: pair[1],
        )
        if total > 1 + 1e-9:
            line = next((line for line in lines if line.key.startswith(f"{file}/")), lines[0])
            cause = f"the rates of {column or name} add up to {total:g}, with any from based_on."
            self._fault(line, f"{cause} It has one error at most, so they may not pass 1.")

    def _fault(self, line: _Line, cause: str) -> None:
        if (fault := Fault(self.file, line.number, cause)) not in self.faults:
            self.faults.append(fault)


def _with_decimal_commas(mapping: yaml.MappingNode) -> list[tuple[yaml.Node, yaml.Node]]:
    """YAML reads {blank: 0,04} as a rate of 0 and a key 04, but no key of a profile is a number."""
    pairs: list[tuple[yaml.Node, yaml.Node]] = []
    for key, value in mapping.value:
        number = f"{_text(pairs[-1][1])},{_text(key)}" if pairs and mapping.flow_style and value.value == "" else ""
        if re.fullmatch(r"[0-9]+,[0-9]+ ?%?", number):
            pairs[-1] = pairs[-1][0], yaml.ScalarNode(key.tag, number)
        else:
            pairs.append((key, value))
    return pairs


def _spellings(key: str, known: Collection[str]) -> Iterator[str]:
    """Formats differ in the letter case and the apostrophes of one heading, so a key may stand for several."""
    parts = list(map(keyword, key.split("/")))
    return (name for name in known if list(map(keyword, name.split("/"))) == parts)


def _fields_in_columns() -> dict[str, tuple[str, ...]]:
    """For each heading of any format that takes errors, alone and after its kind of file."""
    # The Snakefile reads profiles, and seldom needs Arrow.
    from valipop_core.records.census import CENSUS
    from valipop_core.records.vital import FORMATS

    formats: list[Mapping[str, Sequence[Any]]] = [*FORMATS.values(), {"census": CENSUS}]
    columns = [(file, column) for files in formats for file in files for column in files[file]]
    return {
        key: FIELDS_OF[column.kind]
        for file, column in columns
        if column.kind in FIELDS_OF
        for key in (column.heading, f"{file}/{column.heading}")
    }


def _text(node: yaml.Node) -> str:
    return str(node.value) if isinstance(node, yaml.ScalarNode) else ""


def _shown(line: _Line) -> str:
    if isinstance(line.value, yaml.ScalarNode):
        return quoted(line.value.value) if line.value.value else "empty"
    return "a list" if isinstance(line.value, yaml.SequenceNode) else "a mapping"
