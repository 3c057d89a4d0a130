"""Who may not be partners: kin as close as first cousins, or a former partner's parent, child or sibling.

With `cousin_marriage`, first cousins may.
"""

from typing import Any

import numpy as np

from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.kernel_parts import kernel_part

_FIRST_GRANDPARENT = 3
"""In `_self_and_ancestors`."""


@kernel_part
def may_partner(people: Array, couples: Array, man: int, woman: int, cousins_may: bool) -> bool:
    """Whether they are neither close kin, nor close kin of each other's former partners."""
    return not (
        _blood_relatives(people, man, woman, cousins_may)
        or _partnered_kin_of(people, couples, man, woman)
        or _partnered_kin_of(people, couples, woman, man)
    )


@kernel_part
def _blood_relatives(people: Array, man: int, woman: int, cousins_may: bool) -> bool:
    """One test covers parents, grandparents, siblings, uncles, aunts and first cousins."""
    his, hers = _self_and_ancestors(people, man), _self_and_ancestors(people, woman)
    for i in range(len(his)):
        for j in range(len(hers)):
            if his[i] == hers[j] and his[i] != NOBODY and not (cousins_may and min(i, j) >= _FIRST_GRANDPARENT):
                return True
    return False


@kernel_part
def _self_and_ancestors(people: Array, person: int) -> tuple[Any, ...]:
    mother, father = _parents(people, person)
    return (np.int64(person), mother, father, *_parents(people, mother), *_parents(people, father))


@kernel_part
def _parents(people: Array, person: int) -> tuple[Any, ...]:
    if person == NOBODY:
        return NOBODY, NOBODY
    return np.int64(people[person].mother), np.int64(people[person].father)


@kernel_part
def _partnered_kin_of(people: Array, couples: Array, person: int, other: int) -> bool:
    """Whether `person` has had `other` as a partner, or a parent, child or sibling of theirs."""
    mother, father = _parents(people, other)
    partnership = people[person].latest
    while partnership != NOBODY:
        couple = couples[partnership]
        former = couple.woman if people[person].male else couple.man
        former_mother, former_father = _parents(people, former)
        siblings = mother != NOBODY and (mother == former_mother or father == former_father)
        if siblings or former in (np.int64(other), mother, father) or other in (former_mother, former_father):
            return True
        partnership = couple.his_previous if people[person].male else couple.her_previous
    return False
