"""Splits a distribution file into its meta fields and its rows of cells, keeping the line numbers."""

from dataclasses import dataclass
from pathlib import Path
from unicodedata import normalize

from valipop_core.foundation.errors import Fault, InputError
from valipop_core.foundation.text import read_lines


@dataclass(frozen=True)
class Line:
    number: int
    cells: list[str]


@dataclass(frozen=True)
class Document:
    file: str
    year: Line | None
    labels: Line | None
    rows: list[Line]


def read_document(path: Path, file: str) -> Document:
    # An accent can be stored in two ways, which would make two names of one.
    lines = [
        Line(number, _cells(normalize("NFC", text))) for number, text in enumerate(read_lines(path, file), start=1)
    ]
    lines = [line for line in lines if any(line.cells) and not line.cells[0].startswith(("#", '"#'))]
    data = next((i for i, line in enumerate(lines) if line.cells[0].upper() == "DATA"), None)
    if data is None:
        cause = "no line says DATA. Cells are separated by tabs, and DATA stands alone above the rows."
        raise InputError([Fault(file, None, cause)])
    if any(lines[data].cells[1:]):
        raise InputError([Fault(file, lines[data].number, "DATA stands alone; the rows start below it.")])
    rows = [Line(line.number, _without_padding(line.cells)) for line in lines[data + 1 :]]
    if not rows:
        raise InputError([Fault(file, lines[data].number, "there are no rows below DATA.")])
    return Document(file, _meta("YEAR", lines[:data], file), _meta("LABELS", lines[:data], file), rows)


def _cells(text: str) -> list[str]:
    # Trailing tabs are padding, but a cell that holds a space is a blank label.
    return [_unquoted(cell.strip()) for cell in text.rstrip("\t").split("\t")]


def _unquoted(cell: str) -> str:
    quoted = len(cell) > 1 and cell[0] == cell[-1] == '"'
    return cell[1:-1].replace('""', '"').strip() if quoted else cell


def _without_padding(cells: list[str]) -> list[str]:
    return cells[: max(i for i, cell in enumerate(cells) if cell) + 1]


def _meta(field: str, header: list[Line], file: str) -> Line | None:
    """The values of a meta field. A space may stand for the tab after its name."""
    found = []
    for line in header:
        name, *beside = line.cells[0].split(maxsplit=1) or [""]
        if name.upper() == field:
            found.append(Line(line.number, beside + line.cells[1:]))
    if len(found) > 1:
        raise InputError([Fault(file, found[1].number, f"{field} is already on line {found[0].number}.")])
    return found[0] if found else None
