"""Living kin, counted from the family tree.

A relation is a sparse matrix with a row for each person asked about and a column for everyone. Multiplying it by
`to_parents` or `to_children` takes one step through the tree, so siblings are the parents' children and so on.
The dead and the absent link their kin, but are not counted.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import date

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from valipop_core.errors import ValipopError
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import age_on, day_number
from valipop_core.population.batches import present_on
from valipop_core.population.columns import People

KINDS = (
    *("parents", "grandparents", "children", "grandchildren"),
    *("siblings", "aunts_uncles", "nieces_nephews", "cousins"),
)
_AT_A_TIME = 200_000
"""People whose kin are listed at once, which bounds the memory."""

_Relations = Callable[[csr_array, csr_array, csr_array], Iterator[csr_array]]


def living_kin(people: People, on: date | str | int, span: Sequence[date | str]) -> pd.DataFrame:
    """Those in the country as a day begins, with their numbers of kin there. `span` is the run's tS and tE."""
    day, (first, last) = _as_date(on), map(_as_date, span)
    if not first <= day <= last:
        raise ValipopError(f"Kin cannot be counted on {day}, since the run goes from {first} to {last}.")
    here = present_on(people, day_number(day))
    ids = np.flatnonzero(here).astype(np.int32)
    who = {
        "id": ids,
        "sex": pd.Series(["F", "M"]).take(people.male[ids].astype(np.int8)).array,
        "age": age_on(people.birth_date[ids], day_number(day)),
    }
    return pd.DataFrame(who | count_kin([people.mother_id, people.father_id], ids, here))


def count_kin(parent_ids: Sequence[Array], ids: Array, counted: Array) -> dict[str, Array]:
    """For each of `ids`, how many kin of each kind are marked in `counted`.

    `parent_ids` are the mothers and the fathers, or the mothers alone for the female line.
    """
    parents_of, ids, counted = _pruned(parent_ids, ids, counted)
    to_parents = _links(parents_of, len(counted))
    to_children, marks = to_parents.T.tocsr(), counted.astype(np.int32)
    # Full siblings have the same kin through their parents, and those are the most work to list.
    pairs = parents_of[ids].astype(np.int64)
    _, first, sibship = np.unique(
        pairs[:, 0] * (len(counted) + 1) + pairs[:, -1], return_index=True, return_inverse=True
    )
    parents, grandparents, siblings, aunts_uncles, nieces_nephews, cousins = (
        counts[sibship] for counts in _counted(_through_parents, ids[first], to_parents, to_children, marks)
    )
    children, grandchildren = _counted(_descendants, ids, to_parents, to_children, marks)
    # The sibship includes the person, whose own children are no nieces.
    has_parent = (pairs != NOBODY).any(axis=1)
    siblings, nieces_nephews = siblings - marks[ids] * has_parent, nieces_nephews - children * has_parent
    found = parents, grandparents, children, grandchildren, siblings, aunts_uncles, nieces_nephews, cousins
    return dict(zip(KINDS, found, strict=True))


def _pruned(parent_ids: Sequence[Array], ids: Array, counted: Array) -> tuple[Array, Array, Array]:
    """The tree of those asked about or counted, with their parents and grandparents, under new ids.

    No path between kin leaves it, and a step through it costs a fraction of one through everyone.
    """
    # The spare place at the end is where NOBODY leads.
    kept = np.append(counted, False)
    kept[ids] = True
    for _ in range(2):
        generation = np.flatnonzero(kept[:-1])
        for parents in parent_ids:
            kept[parents[generation]] = True
    old_ids, new_ids = np.flatnonzero(kept[:-1]), np.full(len(kept), NOBODY, np.int32)
    new_ids[old_ids] = np.arange(len(old_ids), dtype=np.int32)
    return np.column_stack([new_ids[parents[old_ids]] for parents in parent_ids]), new_ids[ids], counted[old_ids]


def _counted(relations: _Relations, ids: Array, to_parents: csr_array, to_children: csr_array, marks: Array) -> Array:
    """By relation and person. The matrices are of truth values, so someone who is kin by two paths counts once."""
    parts = np.array_split(ids, len(ids) // _AT_A_TIME + 1)
    listed = (relations(_links(part[:, None], len(marks)), to_parents, to_children) for part in parts)
    return np.hstack([[relation @ marks for relation in own] for own in listed])


def _descendants(themselves: csr_array, to_parents: csr_array, to_children: csr_array) -> Iterator[csr_array]:
    yield (children := themselves @ to_children)
    yield children @ to_children


def _through_parents(themselves: csr_array, to_parents: csr_array, to_children: csr_array) -> Iterator[csr_array]:
    yield (parents := themselves @ to_parents)
    yield (grandparents := parents @ to_parents)
    yield (sibship := parents @ to_children)
    yield (aunts_uncles := _without(grandparents @ to_children, parents))
    yield sibship @ to_children
    yield aunts_uncles @ to_children


def _without(relation: csr_array, others: csr_array) -> csr_array:
    return relation > others


def _links(ids: Array, everyone: int) -> csr_array:
    """A relation to the people that each row of `ids` names."""
    known = ids != NOBODY
    starts = np.append(0, known.cumsum(dtype=np.int32)[ids.shape[1] - 1 :: ids.shape[1]]).astype(np.int32)
    return csr_array((np.ones(starts[-1], bool), ids[known], starts), shape=(len(ids), everyone))


def _as_date(on: date | str | int) -> date:
    """A year stands for its 1 January."""
    text = f"{on:04}-01-01" if isinstance(on, int | np.integer) else str(on).strip()
    with suppress(ValueError):
        return date.fromisoformat(f"{text}-01-01" if len(text) == 4 else text.replace("T", " ").split(" ")[0])
    raise ValipopError(f"{on!r} is not a date, such as '1881-04-03', or a year.")
