"""The people who share a market: those of one sex who are born in one decade. No father is in his son's."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from valipop_core.identities.machinery.laws import Laws, adjust, draw
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import year_of
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.ordering import order_by
from valipop_core.numerics.randomness import luck, mix, stream
from valipop_core.population.columns import People

_YEARS = 10


def cohorts(people: People, ids: Array, turns: Array) -> Iterator[Array]:
    """The ids of each, the eldest cohort first, and within it in the order of `turns`."""
    cohort = 2 * (year_of(people.birth_date[ids]) // _YEARS) + people.male[ids]
    order = order_by(cohort, turns)
    return filter(len, np.split(ids[order], np.flatnonzero(np.diff(cohort[order])) + 1))


def workers_from(people: People, ids: Array, seed: int, decision: str, **columns: Array) -> Array:
    """Records for a market, with these further columns."""
    keys = {"post_key": stream(seed, "post"), "key": stream(seed, decision)}
    known = {name: mix(people.random_key[ids], salt) for name, salt in keys.items()}
    known |= {name: np.full(len(ids), NOBODY, np.int32) for name in ("law", "post", "title")}
    known |= {"birth": people.birth_date[ids].astype(np.int32)}
    known |= {name: column.astype(np.int32) for name, column in columns.items()}
    return np.asarray(np.rec.fromarrays(list(known.values()), names=list(known), aligned=True))


@kernel_part
def renew_post(laws: Laws, worker: np.record, law: Any, age: Any) -> None:
    """Each person stands for one post, drawn from the table for their age. It changes only as far as the table does."""
    if worker.law == NOBODY:
        worker.post = draw(laws, law, luck(worker.post_key, worker.post_key >> np.uint64(1)))
    elif worker.law != law:
        worker.post = adjust(laws, worker.law, law, worker.post, mix(worker.post_key, np.uint64(age)))
    worker.law = law
