"""Reads whole properties, and checks what no single line can show."""

import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from valipop_core.errors import Fault, InputError, first_few
from valipop_core.inputs import properties as props
from valipop_core.inputs.abridged import as_yearly, says_nqx
from valipop_core.inputs.absences import absence
from valipop_core.inputs.classes import read_classes, unclassified
from valipop_core.inputs.crises import table_of_crises
from valipop_core.inputs.crisis_file import read_crises
from valipop_core.inputs.damage import doubts
from valipop_core.inputs.distribution import table_of
from valipop_core.inputs.document import Document, read_document, year_in
from valipop_core.inputs.origin import with_origin
from valipop_core.inputs.plausibility import implausible
from valipop_core.inputs.properties import Layout, Property
from valipop_core.inputs.seasons import with_average_of_one
from valipop_core.inputs.tables import Table
from valipop_core.log import log
from valipop_core.reading.numerals import parse_year


@dataclass
class Parsed:
    """The tables that could be read, and what was wrong or doubtful in the files."""

    tables: list[Table] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)


def parse_group(input_dir: Path, group: str) -> list[Table]:
    """The tables of one group of inputs, such as the names. It logs their warnings, and raises all their faults."""
    parsed = parse(input_dir, props.in_group(group))
    for warning in parsed.warnings + implausible(parsed.tables):
        log.warning("%s", warning)
    if parsed.faults:
        raise InputError(parsed.faults)
    return parsed.tables


def parse(input_dir: Path, properties: Iterable[Property]) -> Parsed:
    """Reads every file of these properties. Faults are gathered and not raised, so that all are found."""
    parsed = Parsed()
    if not input_dir.is_dir():
        parsed.faults.append(Fault(str(input_dir), None, "there is no such folder of inputs."))
        return parsed
    for prop in properties:
        try:
            _parse_property(prop, input_dir, parsed)
        except OSError as error:
            parsed.faults.append(Fault(prop.folder, None, f"this folder cannot be read ({error.strerror})."))
    parsed.warnings += unclassified(parsed.tables)
    return parsed


def _parse_property(prop: Property, input_dir: Path, parsed: Parsed) -> None:
    files = props.files_of(prop, input_dir)
    if not files and (absent := absence(prop, input_dir)):
        (parsed.warnings if prop.if_absent else parsed.faults).append(absent)
    if prop is props.CLASSES:
        return _parse_classes(files, input_dir, parsed)
    if prop is props.CRISES:
        return _parse_crises(files, input_dir, parsed)
    tables: list[Table] = []
    years: dict[int, str] = {}
    for path in files:
        try:
            document = read_document(path, _name_of(path.relative_to(input_dir)), prop.most_bytes)
            parsed.faults += _repeated_years(prop, document, years)
            table = with_origin(table_of(prop, document), document)
            if prop in props.LIFETABLES and says_nqx(document):
                table = as_yearly(table)
            if prop.cycle:
                table = with_average_of_one(table, parsed.warnings)
            tables.append(_rescaled(table, document, parsed.warnings) if prop.shares else table)
            parsed.warnings += doubts(document, table)
        except InputError as error:
            parsed.faults += error.faults
    parsed.tables += _merged(tables) if prop.layout is Layout.BY_YEAR else tables


def _parse_classes(files: list[Path], input_dir: Path, parsed: Parsed) -> None:
    try:
        props.require_one_file(props.CLASSES, files)
        for path in files:
            table, warnings = read_classes(path, _name_of(path.relative_to(input_dir)))
            parsed.tables.append(table)
            parsed.warnings += warnings
    except InputError as error:
        parsed.faults += error.faults


def _parse_crises(files: list[Path], input_dir: Path, parsed: Parsed) -> None:
    """All its files form one table."""
    crises = []
    for path in files:
        try:
            own, warnings = read_crises(path, _name_of(path.relative_to(input_dir)))
            crises += own
            parsed.warnings += warnings
        except InputError as error:
            parsed.faults += error.faults
    parsed.tables += [table_of_crises(crises)] if crises else []


def _name_of(path: Path) -> str:
    """As text that can be stored, even if the file's name came out of an old archive and is not UTF-8."""
    return os.fsencode(path.as_posix()).decode(errors="backslashreplace")


def _rescaled(table: Table, document: Document, warnings: list[Fault]) -> Table:
    one_column = not table.prop.layout.has_labels
    totals = table.values.sum(axis=0 if one_column else 1, keepdims=True)
    if not totals.any() and not table.prop.layout.has_named_columns:
        raise InputError([Fault(table.file, None, "every share is 0, so there is nothing to draw from.")])
    due = np.ones_like(totals)
    if table.prop.layout is Layout.BY_NAME_AND_LABEL:
        # Rows with one name have been added up, and each brought its own 1.
        repeats = Counter(row.cells[0] for row in document.rows)
        due = totals.round().clip(1, [[repeats[name]] for name in table.rows])
    error = np.where(totals > 0, np.abs(totals / due - 1), 0).ravel()
    if error.max() > 0.01 + 1e-9:
        worst, kind = int(error.argmax()), table.prop.rows if table.prop.layout.has_ages else "row"
        what = "the probabilities" if one_column else f"the shares of {kind} {table.rows[worst]}"
        cut = " Was the file cut off?" if one_column and totals.flat[worst] < 1 else ""
        warnings.append(Fault(table.file, None, f"{what} sum to {totals.flat[worst]:.3f}; rescaled to 1.{cut}"))
    return replace(table, values=table.values / np.where(totals > 0, totals, 1))


def _repeated_years(prop: Property, document: Document, seen: dict[int, str]) -> list[Fault]:
    """`seen` holds the place of each year so far, and gains this file's."""
    if prop.layout is Layout.BY_YEAR:
        years = [(row.line, parse_year(row.cells[0])) for row in document.rows]
    else:
        years = [(row.line, year_in(row)) for row in document.fields("YEAR") if year_in(row) is not None][:1]
    faults = []
    for line, year in years:
        if year in seen:
            faults.append(Fault(document.file, line, f"YEAR {year} stands here and in {seen[year]}. Keep one."))
        elif year is not None:
            seen[year] = f"{document.file}, line {line}"
    return first_few(faults, len(faults))


def _merged(tables: list[Table]) -> list[Table]:
    """Files that list their own years form one series."""
    if len(tables) < 2:
        return tables
    years = np.concatenate([table.row_low for table in tables])
    order = np.argsort(years)
    values = np.concatenate([table.values for table in tables])[order]
    file, rows = " + ".join(table.file for table in tables), [str(year) for year in years[order]]
    return [replace(tables[0], file=file, rows=rows, row_low=years[order], row_high=years[order], values=values)]
