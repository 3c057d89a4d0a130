"""Living kin, counted from the family tree.

Each kind of kin is one step up or down the tree from another, so siblings are the parents' children and so on.
The dead and the absent link their kin, but are not counted.
"""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date

import numpy as np
import pandas as pd

from valipop_core.errors import ValipopError
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import age_on, day_number
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.ordering import order_by, starts_of
from valipop_core.population.batches import present_on
from valipop_core.population.columns import People

KINDS = (
    *("parents", "grandparents", "children", "grandchildren"),
    *("siblings", "aunts_uncles", "nieces_nephews", "cousins"),
)
_PARENTS, _GRANDPARENTS, _CHILDREN, _, _SIBLINGS, _AUNTS_UNCLES, _, _, _SELF = range(len(KINDS) + 1)
_UP, _DOWN = range(2)
_STEPS = np.array(
    [
        *((_SELF, _UP, _SELF), (_PARENTS, _UP, _SELF), (_SELF, _DOWN, _SELF), (_CHILDREN, _DOWN, _SELF)),
        *((_PARENTS, _DOWN, _SELF), (_GRANDPARENTS, _DOWN, _PARENTS), (_SIBLINGS, _DOWN, _SELF)),
        (_AUNTS_UNCLES, _DOWN, _SELF),
    ]
)
"""For each of KINDS: the kin from whom it is one step, the way of that step, and those who are left out."""
_SHARED = np.isin(KINDS, ("parents", "grandparents", "aunts_uncles", "cousins"))
"""Full siblings have these in common, so of those who follow each other only the first has them listed."""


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
    return pd.DataFrame(who | count_kin([people.mother_id, people.father_id], ids, here), copy=False)


def count_kin(parent_ids: Sequence[Array], ids: Array, counted: Array) -> dict[str, Array]:
    """For each of `ids`, how many kin of each kind are marked in `counted`.

    `parent_ids` are the mothers and the fathers, or the mothers alone for the female line.
    """
    parents, ids, counted = _pruned(parent_ids, ids, counted)
    firsts, children = starts_of(parents.ravel(), len(parents)), order_by(parents.ravel())
    children //= len(parent_ids)
    largest_family = int(np.diff(firsts).max(initial=0))
    lists = np.empty((len(KINDS) + 1, min(4 * largest_family**2 + 4, len(parents) + 1)), np.int32)
    counts, listed_in = np.zeros((len(ids), len(KINDS)), np.int32), np.zeros(len(parents), np.uint32)
    _list_kin(
        ids, order_by(ids), parents, firsts, children, counted, lists, np.ones(len(lists), np.int64), listed_in, counts
    )
    return dict(zip(KINDS, counts.T, strict=True))


@kernel
def _list_kin(
    ids: Array,
    order: Array,
    parents: Array,
    firsts: Array,
    children: Array,
    counted: Array,
    lists: Array,
    lengths: Array,
    listed_in: Array,
    counts: Array,
) -> None:
    """`listed_in` has the last list that took each person, so that someone who is kin by two paths counts once."""
    serial, last = 0, NOBODY
    for place in order:
        person, before = ids[place], ids[last]
        lists[_SELF, 0] = person
        full_sibling = last != NOBODY and parents[person, 0] == parents[before, 0]
        full_sibling = full_sibling and parents[person, -1] == parents[before, -1]
        for kind in range(len(_STEPS)):
            if full_sibling and _SHARED[kind]:
                counts[place, kind] = counts[last, kind]
                continue
            source, direction, excluded = _STEPS[kind, 0], _STEPS[kind, 1], _STEPS[kind, 2]
            serial, length, count = serial + 1, 0, 0
            for i in range(lengths[excluded]):
                listed_in[lists[excluded, i]] = serial
            for i in range(lengths[source]):
                link = lists[source, i]
                for j in range(parents.shape[1] if direction == _UP else firsts[link + 1] - firsts[link]):
                    relative = parents[link, j] if direction == _UP else children[firsts[link] + j]
                    if relative != NOBODY and listed_in[relative] != serial:
                        listed_in[relative], lists[kind, length] = serial, relative
                        length, count = length + 1, count + counted[relative]
            lengths[kind], counts[place, kind] = length, count
        last = place


def _pruned(parent_ids: Sequence[Array], ids: Array, counted: Array) -> tuple[Array, Array, Array]:
    """The tree of those asked about or counted, with their parents and grandparents, under new ids.

    No path between kin leaves it. A mother's children get ids in a row, so that a step finds them together in memory.
    """
    # The spare place at the end is where NOBODY leads.
    kept = np.append(counted, False)
    kept[ids] = True
    for _ in range(2):
        generation = np.flatnonzero(kept[:-1])
        for parents in parent_ids:
            kept[parents[generation]] = True
    old_ids = np.flatnonzero(kept[:-1]).astype(np.int32)
    old_ids = old_ids[order_by(parent_ids[0][old_ids])]
    new_ids = np.full(len(kept), NOBODY, np.int32)
    new_ids[old_ids] = np.arange(len(old_ids), dtype=np.int32)
    return np.column_stack([new_ids[parents[old_ids]] for parents in parent_ids]), new_ids[ids], counted[old_ids]


def _as_date(on: date | str | int) -> date:
    """A year stands for its 1 January."""
    text = f"{on:04}-01-01" if isinstance(on, int | np.integer) else str(on).strip()
    with suppress(ValueError):
        return date.fromisoformat(f"{text}-01-01" if len(text) == 4 else text.replace("T", " ").split(" ")[0])
    raise ValipopError(f"{on!r} is not a date, such as '1881-04-03', or a year.")
