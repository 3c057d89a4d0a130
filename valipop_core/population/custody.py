"""The core of a household: a couple or a single adult, with the children who depend on them.

This family migrates together in the simulation, and `households/homes.py` adds kin, servants and lodgers to it.
"""

from typing import Any

import numpy as np

from valipop_core.numerics.arrays import NOBODY
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import luck, mix, stream

ADULT_AGE = 18


@kernel
def is_dependent(age: Any, has_had_partner: Any) -> bool:
    """Whether someone still belongs to a parent's family."""
    return bool(age < ADULT_AGE and not has_had_partner)


@kernel
def guardian(mother: Any, father: Any, she_is_here: Any, he_is_here: Any, he_has_custody: Any, adulterous: Any) -> int:
    """The parent to whom a dependent child belongs, or NOBODY.

    That is the mother, or the father if he kept the children at a separation, and the other parent once that one has
    died or left. An adulterous father never takes his child in.
    """
    if he_is_here and not adulterous and (he_has_custody or not she_is_here):
        return int(father)
    return int(mother) if she_is_here else NOBODY


def household_salt(seed: int) -> np.uint64:
    return stream(seed, "household")


@kernel_part
def restlessness(key: Any, salt: Any) -> float:
    """A draw that lasts for life. Those with a high one leave home, and are also those who leave the parish."""
    return float(luck(mix(key, salt), np.uint64(1)))
