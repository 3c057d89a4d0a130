"""The people who share a market: those of one sex who are born in one decade. No father is in his son's.

Invented relatives, who never live in the country, have markets of their own.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from valipop_core.identities.machinery.laws import Laws, adjust, draw, period_at
from valipop_core.numerics.arrays import Array
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.ordering import order_by
from valipop_core.numerics.randomness import luck, mix, stream
from valipop_core.population.columns import People

_DAYS = 3652
_MOST = 4000
"""A larger cohort is cut by date of birth. Posts then pass between people who are of an age at nearly the same time, so
the table holds even in a year with many widows or newcomers."""


def cohorts(people: People, ids: Array, turns: Array) -> Iterator[Array]:
    """The ids of each, the eldest cohort first, and within it in the order of `turns`."""
    cohort = (people.birth_date[ids] // _DAYS * 2 + people.male[ids]) * 2 + people.resident[ids]
    order = order_by(cohort, people.birth_date[ids])
    for whole in np.split(order, np.flatnonzero(np.diff(cohort[order])) + 1):
        for part in np.array_split(whole, -(-len(whole) // _MOST)) if len(whole) else ():
            yield ids[part[np.argsort(turns[part], kind="stable")]]


def workers_from(
    people: People, ids: Array, seed: int, decision: str, state: Iterable[str] = (), **known: Array
) -> Array:
    """Records for a market, with these further columns. Those of `state` start at 0."""
    numbers = ("birth", "period", "next_period_at", "law", "post", "title", *state, *known)
    kinds = [("post_key", np.uint64), ("key", np.uint64), *((name, np.int32) for name in numbers)]
    workers, keys = np.zeros(len(ids), np.dtype(kinds, align=True)), people.random_key[ids]
    known |= {"post_key": mix(keys, stream(seed, "post")), "key": mix(keys, stream(seed, decision))}
    for name, column in (known | {"birth": people.birth_date[ids]}).items():
        workers[name] = column
    return workers


@kernel_part
def renew_post(laws: Laws, worker: np.record, sex: Any, age: Any) -> None:
    """Each person stands for one post, drawn from the table for their age. It changes only as far as the table does."""
    if age >= worker.next_period_at:
        worker.period, worker.next_period_at = period_at(laws, worker.birth, age)
    law = laws.by_age[sex, worker.period, age]
    if age == laws.first_age:
        worker.post = draw(laws, law, luck(worker.post_key, worker.post_key >> np.uint64(1)))
    elif worker.law != law:
        worker.post = adjust(laws, worker.law, law, worker.post, mix(worker.post_key, np.uint64(age)))
    worker.law = law
