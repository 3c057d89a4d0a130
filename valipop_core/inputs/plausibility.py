"""Warnings of tables that are well formed, but describe no human population."""

from collections.abc import Callable, Iterator
from math import ceil

import numpy as np

from valipop_core.errors import Fault, first_few
from valipop_core.inputs.abridged import DECLARATION, looks_abridged, looks_abridged_beside
from valipop_core.inputs.implications import years_lived
from valipop_core.inputs.properties import (
    LIFETABLES,
    MOVE_DISTANCE,
    MOVE_RATE,
    ORDERED_BIRTH,
    RATIO_BIRTH,
    Property,
)
from valipop_core.inputs.tables import OPEN_END, Table

LIFE_EXPECTANCY = 20, 100
"""Only years of famine, plague or massacre have had less."""
TOTAL_FERTILITY = 0.5, 10
"""Countries have had from about 0.7 to 9."""
SHARE_OF_BOYS = 0.45, 0.6
MOST_MOVES = 0.5
"""A year, at any age. It is several times the highest of the usual rates."""
LONG_MOVE_KM = 100
_CRISIS, _FASTEST_TREND = 2, 0.6
"""The years of life expectancy that a crisis costs at least, and that are gained or lost in a year without one."""
_MOST_ORDERS = 12
"""That an open last column is taken to hold."""
_SPARE_BIRTHS = 0.03
"""For each woman, by which a birth order may pass the one before it. Twins count twice, and rates are rounded."""


def implausible(tables: list[Table]) -> list[Fault]:
    """The values that an import wrote are a publisher's, and the import has said what is odd in them."""
    crises = [found for prop in LIFETABLES for found in _crises([table for table in tables if table.prop is prop])]
    in_crisis = {table.file for table, _ in crises}
    others = [table for table in tables if not table.as_imported and table.file not in in_crisis]
    misplaced = [Fault(table.file, None, cause) for table, cause in crises if cause]
    return out_of_bounds(others) + first_few(misplaced, len(misplaced))


def out_of_bounds(tables: list[Table]) -> list[Fault]:
    """The first few of each kind, since there may be a table for every year."""
    warnings = []
    for properties, doubt in _DOUBTS:
        causes = ((table.file, doubt(table)) for table in tables if table.prop in properties)
        found = [Fault(file, None, cause) for file, cause in causes if cause]
        warnings += first_few(found, len(found))
    return warnings


def _crises(lifetables: list[Table]) -> Iterator[tuple[Table, str | None]]:
    """Tables far more deadly than those beside them, with a warning if they serve other years than they seem to."""
    tables = sorted(lifetables, key=lambda table: table.year or 0)
    years, lives = [table.year or 0 for table in tables], [years_lived(table).sum() for table in tables]
    for i, table in enumerate(tables if len(tables) > 1 else ()):
        beside = [j for j in (i - 1, i + 1) if 0 <= j < len(tables)]
        usual = min(beside, key=lives.__getitem__)
        trend = _FASTEST_TREND * abs(years[i] - years[beside[0]]) if len(beside) == 1 else 0
        meant, end = table.period or (years[i], years[i])
        if lives[i] > lives[usual] - trend - _CRISIS or meant != end or looks_abridged_beside(table, tables[usual]):
            continue
        # A year takes the table that is nearest its end.
        first = ceil((years[i - 1] + years[i]) / 2) - 1 if i else None
        last = ceil((years[i] + years[i + 1]) / 2) - 2 if i + 1 < len(tables) else None
        is_misplaced = (first, last) != (meant, meant) and not (table.as_imported and len(beside) == 1)
        cause = f"life expectancy is {lives[i]:.1f}, against {lives[usual]:.1f} or more beside it, as in a crisis."
        yield table, f"{cause} {_years_served(first, last, meant)}" if is_misplaced else None


def _years_served(first: int | None, last: int | None, meant: int) -> str:
    served = f"{first} to {last}" if first and last else f"all years from {first}" if first else f"all years to {last}"
    if first == last:
        served, remedy = str(first), f"add {meant - (first or 0)} to every YEAR in this folder"
    else:
        remedy = f"give it YEAR {meant + 1}, put ordinary tables at YEAR {meant} and {meant + 2}"
    return (
        f"By the rule of the nearest YEAR, this file serves {served}. "
        f"To have it serve {meant} alone, {remedy}, and say so with the line 'PERIOD {meant}' above DATA. "
        "For a crisis with its own days, ages or parishes, use a row in death/crises instead."
    )


def _mortality(table: Table) -> str | None:
    years, (least, most) = years_lived(table).sum(), LIFE_EXPECTANCY
    if looks_abridged(table) and not table.as_imported:
        return (
            f"these look like an abridged table's nqx, each for a whole group of ages. Read as yearly probabilities, "
            f"they give a life expectancy of {years:.1f}. To have them read as nqx, add the line '{DECLARATION}' "
            "above DATA."
        )
    if not least <= years <= most:
        return (
            f"life expectancy is {years:.1f}, outside the plausible {least} to {most}. "
            "Each value is the probability of dying within one year."
        )
    return None


def _fertility(table: Table) -> str | None:
    children, (least, most) = table.by_age.sum(), TOTAL_FERTILITY
    if least <= children <= most:
        return None
    return (
        f"total fertility is {children:.2f}, outside the plausible {least} to {most}. "
        "A row's values sum to the births in one year for each woman of that age, whatever her earlier children."
    )


def _birth_orders(table: Table) -> str | None:
    """By any age, no more women can have had a third birth than a second, and no more than all a first."""
    orders = np.where(table.column_high == OPEN_END, _MOST_ORDERS, table.column_high - table.column_low + 1)
    women = table.by_age.cumsum(axis=0) / orders
    able = np.column_stack([np.ones(len(women)), women])
    for column in range(len(orders)) if len(orders) > 1 else ():
        excess = women[:, column] - able[:, column]
        if excess.max() > _SPARE_BIRTHS:
            age = int(excess.round(9).argmax())
            each = " of each order" * bool(orders[column] > 1)
            source = f"column {table.columns[column - 1]} gives only" if column else "there can be only"
            return (
                f"column {table.columns[column]} gives {women[age, column]:.2f} births{each} for each woman by "
                f"age {age}, but {source} {able[age, column]:.2f}. No population can keep up these birth orders, "
                "so a run that follows them for long has too few births."
            )
    return None


def _sex_ratio(table: Table) -> str | None:
    least, most = SHARE_OF_BOYS
    for year, (boys,) in zip(table.rows, table.values.tolist(), strict=True):
        if not least <= boys <= most:
            return f"the share of boys among births in {year} is {boys:g}, outside the plausible {least} to {most}."
    return None


def _move_rate(table: Table) -> str | None:
    row = int(table.values.argmax())
    if table.values[row, 0] <= MOST_MOVES:
        return None
    return (
        f"people aged {table.rows[row]} move {table.values[row, 0]:g} times a year, above the plausible {MOST_MOVES}. "
        "Each value is the moves to another parish in one year, and not the share who have ever moved."
    )


def _move_distance(table: Table) -> str | None:
    share = table.values[table.row_low >= LONG_MOVE_KM].sum()
    if share <= 0.5:
        return None
    return (
        f"{share:.0%} of the moves are of {LONG_MOVE_KM} km or more, though most real moves are short. "
        "Each row is a range of kilometres, with its own share and not a running total."
    )


_DOUBTS: tuple[tuple[tuple[Property, ...], Callable[[Table], str | None]], ...] = (
    (LIFETABLES, _mortality),
    ((ORDERED_BIRTH,), _fertility),
    ((ORDERED_BIRTH,), _birth_orders),
    ((RATIO_BIRTH,), _sex_ratio),
    ((MOVE_RATE,), _move_rate),
    ((MOVE_DISTANCE,), _move_distance),
)
