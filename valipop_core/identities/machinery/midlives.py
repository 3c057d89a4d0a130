"""Men's titles at every fifth age of middle life, for their sons to look up."""

from typing import Any

import numpy as np

from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.kernel_parts import kernel_part

_FIRST_AGE, _YEARS_APART, _AGES = 35, 5, 8


def empty_midlives(people: int, titles: int) -> Array:
    """The extra row answers for NOBODY."""
    return np.full((people + 1, _AGES), NOBODY, np.promote_types(np.int16, np.min_scalar_type(-titles)))


@kernel_part
def note_midlives(midlives: Array, men: Array, living: Array, age: Any) -> None:
    place, beyond = divmod(age - _FIRST_AGE, _YEARS_APART)
    if beyond == 0 and 0 <= place < _AGES:
        for number in living:
            midlives[men[number].id, place] = men[number].title


@kernel_part
def title_in_midlife(midlives: Array, man: Any, age: Any) -> int:
    """At the nearest of those ages. It is NOBODY if he has gone by then."""
    return int(midlives[man, min(max((age - _FIRST_AGE + _YEARS_APART // 2) // _YEARS_APART, 0), _AGES - 1)])
