"""The men of each parish in order of age, so that a woman's search for a partner need not look at any others."""

from typing import Any, NamedTuple

import numpy as np

from valipop_core.numerics.arrays import Array
from valipop_core.numerics.dates import birthday
from valipop_core.numerics.kernel_parts import count_up_to, kernel_part
from valipop_core.numerics.kernels import kernel


class MenByParish(NamedTuple):
    """Each parish has two groups: those who are single at some time in the step, and then those who are not."""

    id: Array
    birth: Array
    starts: Array


def men_by_parish(people: Array, lives: Array, ids: Array, births: Array, parishes: int, end: int) -> MenByParish:
    """The men are given from oldest to youngest, and `end` is the step's."""
    return MenByParish(*_grouped(people, lives, ids, births, parishes, end))


@kernel
def _grouped(people: Array, lives: Array, ids: Array, births: Array, parishes: int, end: int) -> tuple[Array, ...]:
    groups, starts = np.empty(len(ids), np.int32), np.zeros(2 * parishes + 2, np.int32)
    for i in range(len(ids)):
        groups[i] = 2 * lives[ids[i]].parish + (people[ids[i]].single_from >= end)
    for group in groups:
        starts[group + 2] += 1
    for i in range(2, len(starts)):
        starts[i] += starts[i - 1]
    own_ids, own_births = np.empty(len(ids), np.int32), np.empty(len(ids), np.int32)
    for i in range(len(ids)):
        place = starts[groups[i] + 1]
        own_ids[place], own_births[place], starts[groups[i] + 1] = ids[i], births[i], place + 1
    return own_ids, own_births, starts


@kernel_part
def men_aged(men: MenByParish, parish: Any, partnered: Any, low: Any, high: Any, day: Any) -> tuple[int, int]:
    """Where those of about these ages on that day start, and how many they are."""
    first, end = men.starts[2 * parish + partnered], men.starts[2 * parish + partnered + 1]
    older = count_up_to(men.birth[first:end], birthday(day, -high - 1) - 1, 1)
    return first + older, count_up_to(men.birth[first:end], birthday(day, -low), 1) - older
