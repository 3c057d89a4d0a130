"""Moves between parishes, read from the residences, against the tables of their rates and their distances."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from valipop_core.inputs.periods import Schedule
from valipop_core.inputs.tables import AGES, OPEN_END, Table
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.ordering import in_batches
from valipop_core.validation.fidelity.history import History
from valipop_core.validation.fidelity.tally import Events, Grid

_ENOUGH_ROWS, _CYCLE = 200_000, 1009
"""Parties are counted on so few days of each cycle that they have about this many of the residences' rows."""


class _Moves(NamedTuple):
    person: Array
    day: Array
    origin: Array
    destination: Array


def tally_move_rates(grid: Grid, history: History, years: Array) -> pd.DataFrame:
    """Moves to another parish, out of the years lived at the mover's age."""
    observed = grid.count(Events(own.day, history.age(own.person, own.day)) for own in _moves(history))
    ages, sizes = _party_sizes(history)
    movers = np.bincount(ages, minlength=len(AGES))
    clustering = np.bincount(ages, sizes, len(AGES)) / np.maximum(movers, 1)
    return grid.tally(observed, years, trials=False, clustering=np.maximum(clustering, 1)[:, None])


def tally_move_distances(schedule: Schedule, edges: Array, history: History) -> pd.DataFrame:
    """Moves in each band of whole kilometres, out of all moves."""
    grid = Grid(Schedule(schedule.starts, [_as_one_row(table) for table in schedule.tables]), edges)
    observed = grid.count(
        Events(own.day, np.zeros_like(own.day), value=_whole_kilometres(history, own)) for own in _moves(history)
    )
    _, sizes = _party_sizes(history)
    clustering = sizes.mean() if len(sizes) else 1
    counted = grid.tally(observed, observed.sum(axis=2, keepdims=True), trials=True, clustering=clustering)
    starts = {row: low for table in schedule.tables for row, low in zip(table.rows, table.row_low, strict=True)}
    bands = counted["column"]
    return counted.assign(row=bands, row_low=bands.map(starts).fillna(OPEN_END).astype(np.int64), column="")


def _as_one_row(table: Table) -> Table:
    """A grid's shares lie in columns, and its rows are ages."""
    any_age = replace(table, rows=[""], row_low=np.array([0]), row_high=np.array([OPEN_END]), values=table.values.T)
    return replace(any_age, columns=table.rows, column_low=table.row_low, column_high=table.row_high)


def _whole_kilometres(history: History, moves: _Moves) -> Array:
    return np.asarray(np.minimum(history.parishes.kilometres(moves.origin, moves.destination), OPEN_END), np.int64)


def _moves(history: History) -> Iterator[_Moves]:
    """In batches. Each row after a person's first is a move."""
    assert history.population.residences
    person, day, parish = history.population.residences
    for some in in_batches(len(person) - 1):
        before = some.start + np.flatnonzero(person[some] == person[1:][some])
        yield _Moves(person[before], day[before + 1], parish[before], parish[before + 1])


def _party_sizes(history: History) -> tuple[Array, Array]:
    """The ages of a sample of movers, and the sizes of their parties, whose mean is a factor on the variance.

    A party is those who move on one day and are joined as parents, children or partners.
    """
    assert history.population.residences
    people, couples = history.population.people, history.population.partnerships
    days = _CYCLE * _ENOUGH_ROWS / max(len(history.population.residences.person_id), 1)
    sampled = [np.array([own.person, own.day])[:, own.day % _CYCLE < days] for own in _moves(history)]
    person, day = np.concatenate(sampled, axis=1)
    movers = pd.DataFrame({"person": person, "day": day, "move": np.arange(len(person))})
    his = np.isin(couples.male_id, person)
    kin = pd.concat(
        [
            *(movers.assign(kin=parent[person]) for parent in (people.mother_id, people.father_id)),
            movers.merge(pd.DataFrame({"person": couples.male_id[his], "kin": couples.female_id[his]})),
        ]
    )
    pairs = kin.merge(movers, left_on=["kin", "day"], right_on=["person", "day"])
    together = coo_array((np.ones(len(pairs)), (pairs["move_x"], pairs["move_y"])), (len(person), len(person)))
    party = connected_components(together, directed=False)[1]
    return history.age(person, day), np.bincount(party)[party]
