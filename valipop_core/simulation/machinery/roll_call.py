"""Makes each step's roster from the one before, in the same memory.

Moving the survivors' columns up is several times faster than visiting their rows among the dead.
"""

from dataclasses import fields
from typing import NamedTuple

import numpy as np

from valipop_core.numerics.arrays import NEVER, Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, MAX_AGE, age_on, birthday, first_of_march, march_year
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.ordering import order_by
from valipop_core.simulation.machinery.lookups import count_up_to, positions
from valipop_core.simulation.machinery.moving import move_runs, resized
from valipop_core.simulation.machinery.roster import Roster
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.untracking import tracked_until

_LASTING = ("id", "key", "birth", "parents")
"""The columns that pass from one step to the next."""
_STRIDE = 16
"""Places in the roster that the search for a newcomer's passes over at a time."""


class _Newcomers(NamedTuple):
    """Those who join the roster, with its columns."""

    id: Array
    key: Array
    male: Array
    birth: Array
    parents: Array
    arrival: Array


def call_roll(state: State, step: Step, previous: Roster | None, first_new: int) -> Roster:
    """The survivors of the previous step, and those with ids from `first_new` on who are here. Uses up `previous`."""
    new = _newcomers(state, first_new)
    by_rank = order_by(new.male, new.birth, new.key).astype(np.intp)
    new, previous = _Newcomers(*(column[by_rank] for column in new)), previous or _nobody()
    gone, old = positions(~_stays(previous, step, first_new)), (previous.id, previous.key, previous.birth)
    runs, places, women = _merge(*old, len(previous.women), gone, first_new, new.male, new.birth, new.key)
    count = len(previous) - len(gone) + len(places)
    roster = Roster(*(resized(column, count) for column in previous.columns))
    for name in _LASTING:
        column = getattr(roster, name)
        move_runs(getattr(previous, name), column, runs)
        column[places] = getattr(new, name)
    for male, sex in enumerate((slice(women), slice(women, None))):
        roster.male[sex] = male
        _fill_ages(roster.birth[sex], roster.age[sex], roster.birthday[sex], step.start, step.end)
    roster.entry[:] = step.start
    roster.entry[places] = np.maximum(new.arrival, step.start)
    roster.exit[:] = step.end if step.settings.untracking_age is None else tracked_until(step, roster.birth)
    return roster


def _nobody() -> Roster:
    kinds = {"key": np.uint64, "male": np.bool_, "parents": np.uint64}
    return Roster(*(np.empty(0, kinds.get(field.name, np.int32)) for field in fields(Roster)))


def head_count(state: State, step: Step, previous: Roster | None, first_new: int) -> Array:
    """By sex (women first) and age, those whom `call_roll` would list. It costs far less than the listing."""
    new = _newcomers(state, first_new)
    counts = _count_by_age(new.male, new.birth, np.ones(len(new.id), bool), step.start)
    if previous is not None:
        stays = _stays(previous, step, first_new)
        counts += _count_by_age(previous.male, previous.birth, stays, step.start)
    return counts


def _newcomers(state: State, first: int) -> _Newcomers:
    new = _Newcomers(*_here(state.people.data, first, state.people.count))
    return new._replace(parents=new.parents.view(np.uint64))


@kernel
def _here(people: Array, first: int, end: int) -> tuple[Array, ...]:
    """The columns of `_Newcomers`, for those in these rows who are here."""
    ids, count = np.empty(end - first, np.int32), 0
    for row in range(first, end):
        ids[count] = row
        count += people[row].resident & (people[row].death == NEVER) & (people[row].departure == NEVER)
    keys, male, parents = np.empty(count, np.uint64), np.empty(count, np.bool_), np.empty(2 * count, np.int32)
    births, arrivals = np.empty(count, np.int32), np.empty(count, np.int32)
    for i in range(count):
        person = people[ids[i]]
        keys[i], male[i], births[i], arrivals[i] = person.key, person.male, person.birth, person.arrival
        parents[2 * i], parents[2 * i + 1] = person.mother, person.father
    return ids[:count], keys, male, births, parents, arrivals


def _stays(previous: Roster, step: Step, first_new: int) -> Array:
    """One who replaces an emigrant is listed among the new, and also stands in the emigrant's place."""
    return np.asarray((previous.exit == step.start) & (previous.id < first_new))


@kernel
def _count_by_age(male: Array, birth: Array, counted: Array, day: int) -> Array:
    counts, i = np.zeros((2, MAX_AGE + 1)), 0
    while i < len(birth):
        sex, age, total = male[i], int((day - birth[i]) / DAYS_PER_YEAR), 0
        earliest, latest, first = day - (age + 1) * DAYS_PER_YEAR, day - age * DAYS_PER_YEAR, i
        while i == first or (i < len(birth) and earliest < birth[i] <= latest and male[i] == sex):
            total, i = total + counted[i], i + 1
        counts[int(sex), min(age, MAX_AGE)] += total
    return counts


@kernel
def _merge(
    ids: Array, keys: Array, births: Array, old_women: int, gone: Array, first_new: int,
    new_male: Array, new_births: Array, new_keys: Array,
) -> tuple[Array, Array, int]:  # fmt: skip
    """The old place, new place and length of each run of survivors. Also each newcomer's place, and how many women."""
    runs, places = np.empty((len(gone) + len(new_keys) + 2, 3), np.int32), np.empty(len(new_keys), np.int64)
    run = passed = count = old = new = women = 0
    for male in range(2):
        # Each turn takes the survivors up to the next newcomer of this sex, and the last takes all who are left.
        women, end, is_new = count, len(ids) if male else old_women, True
        while is_new:
            is_new, until = new < len(new_keys) and new_male[new] == male, end
            if is_new:
                until = _place_of(new_births[new], new_keys[new], ids, keys, births, old, end, first_new)
            while old < until:
                has_gone = passed < len(gone) and gone[passed] < until
                length = (gone[passed] if has_gone else until) - old
                runs[run, 0], runs[run, 1], runs[run, 2] = old, count, length
                run, passed, old, count = run + (length > 0), passed + has_gone, old + length + has_gone, count + length
            if is_new:
                places[new], count, new = count, count + 1, new + 1
    return runs[:run], places, women


@kernel_part
def _place_of(born: int, key: int, ids: Array, keys: Array, births: Array, place: int, end: int, first_new: int) -> int:
    """Where a newcomer belongs, which is seldom far on from `place`. The key in an emigrant's place is out of order."""
    while place + _STRIDE < end and births[place + _STRIDE] < born:
        place += _STRIDE
    while place < end and (
        births[place] < born or (births[place] == born and (keys[place] < key or ids[place] >= first_new))
    ):
        place += 1
    return place


@kernel
def _fill_ages(births: Array, ages: Array, birthdays: Array, start: int, end: int) -> None:
    """Neighbours share an age and the distance from birth to next birthday, so those are seldom worked out."""
    first = 0
    while first < len(births):
        born = np.int64(births[first])
        age = age_on(born, start)
        # An immigrant who is born abroad within the step has no birthday in it.
        distance = birthday(born, age + 1) - born if age >= 0 else end - start
        last_born = min(first_of_march(march_year(born) + 1) - 1, born + start - birthday(born, age))
        after = count_up_to(births, last_born, 1)
        for i in range(np.uint64(first), np.uint64(after)):
            ages[i], birthdays[i] = min(max(age, 0), MAX_AGE), min(np.int32(births[i] + distance), np.int32(end))
        first = after
