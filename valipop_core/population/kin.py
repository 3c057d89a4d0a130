"""Living kin, counted from the family tree.

A relation is a sparse matrix with a row for each person asked about and a column for everyone. Multiplying it by
`to_parents` or `to_children` takes one step through the tree, so siblings are the parents' children and so on.
The dead and the absent link their kin, but are not counted.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from valipop_core.errors import ValipopError
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import age_on, day_number
from valipop_core.population.columns import People

KINDS = (
    *("parents", "grandparents", "children", "grandchildren"),
    *("siblings", "aunts_uncles", "nieces_nephews", "cousins"),
)
_AT_A_TIME = 200_000
"""People whose kin are listed at once, which bounds the memory."""


def living_kin(people: People, on: date | str | int, span: Sequence[date | str]) -> pd.DataFrame:
    """Those in the country as a day begins, with their numbers of kin there. `span` is the run's tS and tE."""
    day, (first, last) = _as_date(on), map(_as_date, span)
    if not first <= day <= last:
        raise ValipopError(f"Kin cannot be counted on {day}, since the run goes from {first} to {last}.")
    here = people.present_on(day_number(day))
    ids = np.flatnonzero(here).astype(np.int32)
    who = {
        "id": ids,
        "sex": pd.Series(["F", "M"]).take(people.male[ids].astype(np.int8)).array,
        "age": age_on(people.birth_date[ids], day_number(day)),
    }
    return pd.DataFrame(who | count_kin([people.mother_id, people.father_id], ids, here))


def count_kin(parent_ids: Sequence[Array], ids: Array, counted: Array) -> dict[str, Array]:
    """For each of `ids`, how many kin of each kind are marked in `counted`.

    `parent_ids` has a column for each line of descent, so the mothers alone give the female line.
    """
    to_parents = _links(np.column_stack(parent_ids), len(counted))
    to_children, marks = to_parents.T.tocsr(), counted.astype(np.int32)
    counts = {kind: np.empty(len(ids), np.int32) for kind in KINDS}
    for start in range(0, len(ids), _AT_A_TIME):
        some = slice(start, start + _AT_A_TIME)
        themselves = _links(ids[some, None], len(counted))
        for kind, relation in zip(KINDS, _relations(themselves, to_parents, to_children), strict=True):
            counts[kind][some] = relation @ marks
    return counts


def _relations(themselves: csr_array, to_parents: csr_array, to_children: csr_array) -> Iterator[csr_array]:
    """In the order of KINDS. The matrices are of truth values, so someone who is kin by two paths counts once."""
    yield (parents := themselves @ to_parents)
    yield (grandparents := parents @ to_parents)
    yield (children := themselves @ to_children)
    yield children @ to_children
    yield (siblings := _without(parents @ to_children, themselves))
    yield (aunts_uncles := _without(grandparents @ to_children, parents))
    yield siblings @ to_children
    yield aunts_uncles @ to_children


def _without(relation: csr_array, others: csr_array) -> csr_array:
    return relation > others


def _links(ids: Array, everyone: int) -> csr_array:
    """A relation to the people that each row of `ids` names."""
    known = ids != NOBODY
    starts = np.append(0, known.sum(axis=1).cumsum()).astype(np.int32)
    return csr_array((np.ones(starts[-1], bool), ids[known], starts), shape=(len(ids), everyone))


def _as_date(on: date | str | int) -> date:
    """A year stands for its 1 January."""
    text = f"{on:04}-01-01" if isinstance(on, int | np.integer) else str(on).strip()
    with suppress(ValueError):
        return date.fromisoformat(f"{text}-01-01" if len(text) == 4 else text.replace("T", " ").split(" ")[0])
    raise ValipopError(f"{on!r} is not a date, such as '1881-04-03', or a year.")
