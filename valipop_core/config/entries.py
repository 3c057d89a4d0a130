"""Splits a config, in YAML or in ValiPop's `key = value` form, into entries that know their line."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import yaml

from valipop_core.config.java_keys import RENAMED, SWITCHES, WITHOUT_EFFECT
from valipop_core.config.settings import Settings
from valipop_core.errors import Fault, InputError, first_few, quoted, refusal
from valipop_core.limits import MAX_CONFIG_BYTES
from valipop_core.reading.cells import Row, split_rows
from valipop_core.reading.sheets import keyword
from valipop_core.reading.text import read_lines
from valipop_core.reading.yaml_nodes import TITLE_HINT, compose_yaml, is_content, refuse_commas_in_numbers, text_of

COMMAND_LINE = "command line"
RELATIVE_TO = "inputs_relative_to"
ALL_KEYS = (*Settings.model_fields, RELATIVE_TO, *RENAMED, *SWITCHES, *WITHOUT_EFFECT)

_NAMES = {keyword(key): key for key in ALL_KEYS} | {"outputtable": "output_tables"}
_KEYS = {word: RENAMED.get(name, name) for word, name in _NAMES.items()}
_ASSIGNMENT = re.compile(r"\s*+([^\s:=#]++)\s*+=(.*)")
_IN_QUOTES = re.compile(r"""(?:"(.*?)"|'(.*?)'|[\u201c\u201e](.*?)[\u201c\u201d]|\u2018(.*?)\u2019)(?:\s++#.*)?""")
_BARE_KEY = re.compile(r"\w[\w .-]*")
_COLUMN_HEADINGS = re.compile(r"(key|setting|parameter|option|name)s?values?")


@dataclass(frozen=True)
class Entry:
    """One key and its value, with the place where the user wrote them."""

    key: str
    value: Any
    file: str
    line: int | None = None
    folder: Path | None = None
    """Where a path in the value starts from, if not from the working directory."""
    is_java: bool = False
    """Whether it stands in a file of the Java program's form, and so may have been written for that program."""

    @property
    def name(self) -> str:
        """The key as the manual spells it, by whichever of its names the user chose."""
        return _NAMES.get(keyword(self.key), known_key(self.key))

    def fault(self, cause: str) -> Fault:
        return Fault(self.file, self.line, cause)


def known_key(key: str) -> str:
    """The key as Settings spells it, whatever its letter case or generation. An unknown key stays as it is."""
    head, dot, swept = key.partition(".")
    if dot and keyword(head) == "sweep":
        return f"sweep.{_KEYS.get(keyword(swept), swept)}"
    return _KEYS.get(keyword(key), key)


def read_entries(path: Path) -> list[Entry]:
    """The entries of a config file, in YAML or in the Java program's `key = value` lines."""
    lines = _out_of_cells([line.rstrip() for line in read_lines(path, str(path), MAX_CONFIG_BYTES)], str(path))
    content = list(filter(is_content, lines))
    is_key_value = 2 * sum(bool(_ASSIGNMENT.fullmatch(line)) for line in content) >= len(content)
    return list((_assignments if is_key_value else _yaml_entries)(lines, str(path)))


def override(text: str) -> Entry:
    """The entry of a KEY=VALUE argument."""
    key, equals, value = text.partition("=")
    if not equals:
        cause = f"{quoted(text)} is not of the form KEY=VALUE. Arguments for Snakemake go after '--'."
        raise refusal(COMMAND_LINE, None, cause)
    return Entry(key.strip(), value.strip(), COMMAND_LINE)


def _out_of_cells(lines: list[str], file: str) -> list[str]:
    """A config that went through a spreadsheet has whole lines in cells, or keys and values in two columns."""
    for separator in ("\t", ";", ","):
        rows = list(split_rows(lines, separator))
        pairs = [row for row in rows if len(row.cells) == 2 and known_key(row.cells[0]) in _KEYS.values()]
        bare = [row for row in pairs if _BARE_KEY.fullmatch(row.cells[0])]
        if pairs and (len(pairs) == len(rows) or 2 * len(bare) >= len(rows)):
            found = {row.line: _as_assignment(row, lines[row.line - 1], file) for row in rows}
            return [found.get(number, "") for number in range(1, len(lines) + 1)]
    content = list(filter(is_content, lines))
    if all(line.endswith(",") for line in content) or all(line.endswith(";") for line in content):
        lines = [line.rstrip(",;") for line in lines]
    cells = [re.fullmatch(r'"((?:[^"]|"")*+)"(?:[\t,;]"")*', line) for line in lines]
    return [
        cell[1].replace('""', '"') if cell and re.match(r"\s*(#|$|[\w.]+\s*[:=])", cell[1]) else line
        for cell, line in zip(cells, lines, strict=True)
    ]


def _as_assignment(row: Row, line: str, file: str) -> str:
    """A row that is no key and value stays as it is, to be reported like any such line."""
    key = known_key(row.cells[0])
    if _COLUMN_HEADINGS.fullmatch(keyword("".join(row.cells))):
        return ""
    if key not in _KEYS.values() and (len(row.cells) == 1 or not _BARE_KEY.fullmatch(key)):
        return line
    if len(row.cells) > 2:
        raise refusal(file, row.line, f"{key} has {len(row.cells) - 1} cells beside it. Put its value in one.")
    return f"{_NAMES.get(keyword(row.cells[0]), key).replace(' ', '_')} = {row.cell(1)}"


def _assignments(lines: list[str], file: str) -> Iterator[Entry]:
    faults = []
    for number, line in enumerate(lines, start=1):
        if not is_content(line):
            continue
        if match := _ASSIGNMENT.fullmatch(line):
            value = _unquoted(re.split(r"(?<=\S)\s++#", match[2])[0].strip(), match[2])
            yield Entry(match[1], value, file, number, is_java=True)
        else:
            faults.append(Fault(file, number, f"{quoted(line.strip())} is not of the form key = value. {TITLE_HINT}"))
    if faults:
        raise InputError(first_few(faults, len(faults)))


def _unquoted(bare: str, whole: str) -> str:
    """What stands in quotes, straight or curly, in `whole`. If it has none, then `bare`."""
    match = _IN_QUOTES.fullmatch(whole.strip())
    return match[match.lastindex or 0] if match else bare


def _yaml_entries(lines: list[str], file: str) -> Iterator[Entry]:
    root = compose_yaml(lines, file)
    if not isinstance(root, yaml.MappingNode):
        raise refusal(file, 1, "a config has lines of the form 'key: value' or 'key = value'.")
    for key, value in root.value:
        if known_key(text_of(key)) == "sweep" and isinstance(value, yaml.MappingNode):
            for swept, values in value.value:
                refuse_commas_in_numbers(values, file, swept.start_mark.line + 1)
                yield Entry(f"sweep.{text_of(swept)}", _as_typed(values, 2), file, swept.start_mark.line + 1)
        else:
            if known_key(text_of(key)).startswith("sweep."):
                refuse_commas_in_numbers(value, file, key.start_mark.line + 1)
            yield Entry(text_of(key), _as_typed(value, 2), file, key.start_mark.line + 1)


@lru_cache(maxsize=1000)  # An alias that is used many times is then converted once.
def _as_typed(node: yaml.Node, lists: int) -> Any:
    """Values stay text until their key's type is known, so a run named 007 or `no` keeps its name."""
    if isinstance(node, yaml.ScalarNode):
        return None if node.tag.endswith(":null") else node.value if node.style else _unquoted(node.value, node.value)
    if isinstance(node, yaml.SequenceNode) and lists:
        return [_as_typed(item, lists - 1) for item in node.value]
    return {}  # No key takes anything deeper, so the check of its type will refuse this.
