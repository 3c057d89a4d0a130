"""Warnings of tables of moves that the parishes cannot serve."""

from collections.abc import Iterable

import numpy as np

from valipop_core.errors import Fault, first_few
from valipop_core.geography.neighbours import neighbours_in
from valipop_core.geography.parishes import Parishes
from valipop_core.inputs.moves import band_starts
from valipop_core.inputs.properties import GEOGRAPHY, MOVE_DISTANCE, MOVE_RATE
from valipop_core.inputs.tables import Table
from valipop_core.numerics.arrays import Array


def doubts_of_moves(tables: Iterable[Table], parishes: Parishes, local_lives: bool) -> list[Fault]:
    """`tables` may be of any properties."""
    given = [table for table in tables if table.prop in (MOVE_RATE, MOVE_DISTANCE)]
    if reason := _why_nobody_moves(parishes, local_lives):
        folders = dict.fromkeys(table.prop.folder for table in given)
        return [Fault(folder, None, f"these tables have no effect, because {reason}.") for folder in folders]
    distances = [table for table in given if table.prop is MOVE_DISTANCE]
    if not distances:
        return []
    kilometres = neighbours_in(parishes, np.flatnonzero(parishes.size)).kilometres
    doubts = [doubt for table in distances for doubt in _empty_bands(table, kilometres)]
    return first_few(doubts, len(doubts))


def _why_nobody_moves(parishes: Parishes, local_lives: bool) -> str | None:
    if not local_lives:
        return "local_lives is false"
    if not len(parishes):
        return f"{GEOGRAPHY.folder} has no files"
    return "everyone lives in one parish" if np.count_nonzero(parishes.size) == 1 else None


def _empty_bands(table: Table, kilometres: Array) -> list[Fault]:
    pairs = np.bincount(band_starts(table).searchsorted(kilometres, "right"), minlength=len(table.rows) + 2)[1:-1]
    cause = "row {} has {:.1%} of the moves, but no two parishes are that far apart, so the verdict may fail."
    rows = zip(table.rows, table.values[:, 0], pairs, strict=True)
    return [Fault(table.file, None, cause.format(row, share)) for row, share, found in rows if share and not found]
