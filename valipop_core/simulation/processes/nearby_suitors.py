"""A woman looks for a partner in her own parish, and then in others at the distances of moves.

Within a parish, as in the whole country, a man is the likelier the better his age suits hers.
"""

from typing import Any, NamedTuple

import numpy as np

from valipop_core.inputs.properties import MOVE_DISTANCE
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import MAX_AGE, age_on
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import luck, mix
from valipop_core.simulation.machinery.men_by_parish import MenByParish, men_aged, men_by_parish
from valipop_core.simulation.machinery.roster import Roster
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.destinations import Routes, neighbour_drawn
from valipop_core.simulation.processes.matches import Search, is_a_match, make_match

_LOOK_ELSEWHERE = 0.17
"""The share of women who pass over their own parish, among parishes as small as Cornwall's. With those who find nobody
there, it leaves about the share of couples from two parishes that FreeREG's transcripts of registers have."""
_MOST_PARISHES = 30
_TIMES_ASKED, _MOST_ASKED = 2, 24
"""In one parish: how often each man is asked on average, and the most askings in all."""
_YOUNGEST = 12


class _Neighbourhood(NamedTuple):
    men: MenByParish
    lives: Array
    ways: Routes
    no_tilt: Array
    openness: Array
    closeness: Array


class NearbySuitors:
    """`closeness` has a weight for each age of a woman and of a man."""

    def __init__(self, state: State, step: Step, men: Roster, closeness: Array) -> None:
        assert state.whereabouts and step.land
        self._state, self._whereabouts, land = state, state.whereabouts, step.land
        grown, ways = men[: men.at_least[_YOUNGEST]], land.ways(step.ledgers[MOVE_DISTANCE].table)
        lives = self._whereabouts.lives.data
        listed = men_by_parish(state.people.data, lives, grown.id, grown.birth, len(land.parishes), step.end)
        self._around = _Neighbourhood(listed, lives, ways, np.ones(ways.shares.shape[1]), land.openness, closeness)

    def pair(self, search: Search, partnerships: Array, salt: np.uint64) -> int:
        """Fills in the partnerships of those who find a man, and returns the number of all partnerships."""
        people, couples = self._state.people, self._state.couples
        return _pair(people.data, couples.data, couples.count, self._around, search, partnerships, ~salt)

    def wed_within_the_run(self, partnerships: Array) -> None:
        """Two founders whom a structure has put in different parishes were not yet wed at its date."""
        couples, first_parish = self._state.couples, self._whereabouts.lives["first_parish"]
        early = partnerships[couples["wedding_from"][partnerships] <= self._whereabouts.opening]
        apart = early[first_parish[couples["man"][early]] != first_parish[couples["woman"][early]]]
        couples["wedding_from"][apart] = self._whereabouts.opening + 1


@kernel
def _pair(
    people: Array,
    couples: Array,
    count: int,
    around: _Neighbourhood,
    search: Search,
    partnerships: Array,
    salt: np.uint64,
) -> int:
    for i in range(len(partnerships)):
        home, her_key = around.lives[search.woman[i]].parish, mix(people[search.woman[i]].key, salt)
        best = 0.0
        for age in range(search.low[i], search.high[i] + 1):
            best = max(best, around.closeness[search.age[i], age])
        for attempt in range(int(luck(her_key, salt) < _LOOK_ELSEWHERE * around.openness[home]), _MOST_PARISHES):
            key = mix(her_key, np.uint64(attempt))
            parish = neighbour_drawn(around.ways, home, around.no_tilt, key, salt) if attempt else home
            man = _man_of(people, couples, around, search, i, parish, best, key) if parish != NOBODY else NOBODY
            if man != NOBODY:
                make_match(people, couples, search, i, man, count)
                partnerships[i], count = count, count + 1
                break
    return count


@kernel_part
def _man_of(
    people: Array, couples: Array, around: _Neighbourhood, search: Search, i: int, parish: int, best: float, key: Any
) -> int:
    """A match in that parish, or NOBODY. `best` is the weight of the age that suits her best."""
    day = search.day[i]
    first, count = men_aged(around.men, parish, int(search.adulterous[i]), search.low[i], search.high[i], day)
    for asking in range(min(_TIMES_ASKED * count, _MOST_ASKED)):
        own = mix(key, np.uint64(asking))
        place = first + int(luck(own, key) * count)
        weight = around.closeness[search.age[i], min(age_on(around.men.birth[place], day), MAX_AGE)]
        if luck(own, ~key) * best < weight and is_a_match(people, couples, search, i, around.men.id[place]):
            return int(around.men.id[place])
    return NOBODY
