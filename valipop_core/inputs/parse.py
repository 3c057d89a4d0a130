"""Reads whole properties, and checks what no single line can show."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np

from valipop_core.foundation.errors import Fault, InputError
from valipop_core.foundation.files import PathLike
from valipop_core.foundation.stage import log
from valipop_core.inputs import properties as props
from valipop_core.inputs.distribution import read_distribution
from valipop_core.inputs.properties import Layout, Property
from valipop_core.inputs.tables import OPEN_END, Table, write_tables


@dataclass
class Parsed:
    tables: list[Table] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    warnings: list[Fault] = field(default_factory=list)


def parse_group(input_dir: PathLike, group: str, path: PathLike) -> None:
    parsed = parse(Path(input_dir), props.in_group(group))
    for warning in parsed.warnings:
        log.warning("%s", warning)
    if parsed.faults:
        raise InputError(parsed.faults)
    write_tables(parsed.tables, path)


def parse(input_dir: Path, properties: Iterable[Property]) -> Parsed:
    parsed = Parsed()
    if not input_dir.is_dir():
        parsed.faults.append(Fault(str(input_dir), None, "there is no such folder of inputs."))
        return parsed
    for prop in properties:
        files = props.files_of(prop, input_dir)
        if not files:
            _note_absence(prop, input_dir, parsed)
        tables = []
        for path in files:
            try:
                table = read_distribution(prop, path, path.relative_to(input_dir).as_posix())
                tables.append(_rescaled(table, parsed.warnings) if prop.shares else table)
                parsed.warnings += _doubts(table)
            except InputError as error:
                parsed.faults += error.faults
        parsed.faults += _repeated_years(tables)
        parsed.tables += _merged(tables) if prop.layout is Layout.BY_YEAR else tables
    return parsed


def _note_absence(prop: Property, input_dir: Path, parsed: Parsed) -> None:
    if prop.if_absent is None:
        parsed.faults.append(Fault(prop.folder, None, "this folder is missing or empty, and a run needs it."))
    elif prop in props.OCCUPATION_CHANGES:
        return  # Only one occupation model reads them, and its stage gives the warning.
    elif prop not in props.MIGRANT_NAMES or props.files_of(props.MIGRATION, input_dir):
        parsed.warnings.append(Fault(prop.folder, None, f"this folder has no files, so {prop.if_absent}."))


def _rescaled(table: Table, warnings: list[Fault]) -> Table:
    by_name = table.prop.layout is Layout.BY_NAME
    totals = table.values.sum(axis=0 if by_name else 1, keepdims=True)
    if not totals.any() and not table.prop.layout.has_named_columns:
        raise InputError([Fault(table.file, None, "every share is 0, so there is nothing to draw from.")])
    error = np.where(totals > 0, np.abs(totals - 1), 0).ravel()
    if error.max() > 0.01 + 1e-9:
        worst, kind = int(error.argmax()), "ages" if table.prop.layout.has_ages else "row"
        what = "the probabilities" if by_name else f"the shares of {kind} {table.rows[worst]}"
        warnings.append(Fault(table.file, None, f"{what} sum to {totals.flat[worst]:.3f}; rescaled to 1."))
    return replace(table, values=table.values / np.where(totals > 0, totals, 1))


def _doubts(table: Table) -> list[Fault]:
    last, is_open = table.rows[-1], table.row_high[-1] == OPEN_END
    if table.prop in (props.FEMALE_LIFETABLE, props.MALE_LIFETABLE) and not is_open:
        cause = f"the last row, {last}, also serves all older ages. If the file is whole, end it with '+'."
    elif table.prop is props.ORDERED_BIRTH and is_open and table.values[-1].any():
        cause = f"row {last} counts the years of women of every older age. End with a row of zeros."
    else:
        return []
    return [Fault(table.file, None, cause)]


def _repeated_years(tables: list[Table]) -> list[Fault]:
    seen: dict[int, str] = {}
    faults = []
    for table in tables:
        for year in table.row_low.tolist() if table.year is None else [table.year]:
            if year in seen:
                where = "twice" if seen[year] == table.file else f"here and in {seen[year]}"
                faults.append(Fault(table.file, None, f"YEAR {year} stands {where}. Keep one."))
            seen[year] = table.file
    return faults


def _merged(tables: list[Table]) -> list[Table]:
    """Files that list their own years form one series."""
    if len(tables) < 2:
        return tables
    years = np.concatenate([table.row_low for table in tables])
    order = np.argsort(years)
    values = np.concatenate([table.values for table in tables])[order]
    file, rows = " + ".join(table.file for table in tables), [str(year) for year in years[order]]
    return [replace(tables[0], file=file, rows=rows, row_low=years[order], row_high=years[order], values=values)]
