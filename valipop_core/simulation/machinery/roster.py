"""The living at the start of a step and those who immigrate in it, in compact columns that the processes scan."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from valipop_core.numerics.arrays import NEVER, Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, MAX_AGE, age_on, birthday, first_of_march, march_year
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.ordering import order_by
from valipop_core.simulation.machinery.lookups import count_up_to, positions
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.untracking import tracked_until

_STRIDE = 16


class TimeAtAge(NamedTuple):
    """For each person, days from `begin` up to `end` that are all at one age. There may be none."""

    age: Array
    begin: Array
    end: Array


@dataclass
class Roster:
    """Women and then men, each from oldest to youngest and then by key.

    The order owes nothing to row numbers, and it makes any range of ages a slice.
    """

    id: Array
    key: Array
    male: Array
    birth: Array
    parents: Array
    """Each is a pair of ids in one number, so that it is copied as one. `mothers_and_fathers` parts them."""
    age: Array
    birthday: Array
    """The next birthday, or the end of the step if that comes first."""
    entry: Array
    """The day of immigration, or the start of the step."""
    exit: Array
    """The day of death or emigration once that is drawn, or of untracking, or the end of the step."""

    def __len__(self) -> int:
        return len(self.id)

    def __getitem__(self, positions: slice | Array) -> "Roster":
        return Roster(*(column[positions] for column in self._columns))

    @cached_property
    def _columns(self) -> list[Array]:
        return [getattr(self, name) for name in self.__match_args__]

    @cached_property
    def women(self) -> "Roster":
        return self[: self.male.searchsorted(True)]

    @cached_property
    def men(self) -> "Roster":
        return self[self.male.searchsorted(True) :]

    @property
    def mothers_and_fathers(self) -> Array:
        return self.parents.view(np.int32).reshape(-1, 2)

    @cached_property
    def at_least(self) -> Array:
        """For one sex, how many are at least each age: those of age a stand from [a + 1] up to [a]."""
        return _at_least(self.age)

    def spells(self) -> Iterator[TimeAtAge]:
        """The step before the birthday and then after it, so that every event meets its true age's rate."""
        yield TimeAtAge(self.age, np.minimum(self.birthday, self.entry), np.minimum(self.birthday, self.exit))
        older = np.minimum(self.age + 1, MAX_AGE)
        yield TimeAtAge(older, np.maximum(self.birthday, self.entry), np.maximum(self.birthday, self.exit))


class _Newcomers(NamedTuple):
    """Those who join the roster, with its columns."""

    id: Array
    key: Array
    male: Array
    birth: Array
    parents: Array
    arrival: Array


def call_roll(state: State, step: Step, previous: Roster | None, first_new: int) -> Roster:
    """The survivors of the previous step, and those with ids from `first_new` on who are here.

    Copying the survivors' columns is several times faster than visiting their rows among the dead.
    """
    new = _Newcomers(*_newcomers(state.people.data, first_new, state.people.count))
    by_rank = order_by(new.male, new.birth, new.key).astype(np.intp)
    new = _Newcomers(*(column[by_rank] for column in new))
    if previous is None:
        ids, keys, births, parents = new.id, new.key, new.birth, new.parents
        places, women = np.arange(len(ids)), int(new.male.searchsorted(True))
    else:
        gone = positions(~_stays(previous, step, first_new))
        old = previous.id, previous.key, previous.birth
        runs, places, women = _merge(*old, len(previous.women), gone, first_new, new.male, new.birth, new.key)
        ids, keys, births, parents = (
            _merged(getattr(previous, name), getattr(new, name), runs, places, len(previous) - len(gone))
            for name in ("id", "key", "birth", "parents")
        )
    male, ages, birthdays = np.zeros(len(ids), bool), np.empty_like(births), np.empty_like(births)
    male[women:] = True
    for sex in (slice(women), slice(women, None)):
        _fill_ages(births[sex], ages[sex], birthdays[sex], step.start, step.end)
    entries = np.empty_like(births)
    entries.fill(step.start)
    entries[places] = np.maximum(new.arrival, step.start)
    return Roster(ids, keys, male, births, parents, ages, birthdays, entries, tracked_until(step, births))


def _merged(old: Array, new: Array, runs: Array, places: Array, survivors: int) -> Array:
    merged = np.empty(survivors + len(new), old.dtype)
    _copy_runs(old, merged, runs)
    merged[places] = new
    return merged


@kernel
def _copy_runs(old: Array, merged: Array, runs: Array) -> None:
    for run in range(len(runs)):
        source, target = np.uint64(runs[run, 0]), np.uint64(runs[run, 1])
        for i in range(np.uint64(runs[run, 2])):
            merged[target + i] = old[source + i]


def head_count(state: State, step: Step, previous: Roster | None, first_new: int) -> Array:
    """By sex (women first) and age, those whom `call_roll` would list. It costs far less than the listing."""
    new = _Newcomers(*_newcomers(state.people.data, first_new, state.people.count))
    counts = _count_by_age(new.male, new.birth, np.ones(len(new.id), bool), step.start)
    if previous is not None:
        stays = _stays(previous, step, first_new)
        counts += _count_by_age(previous.male, previous.birth, stays, step.start)
    return counts


@kernel
def _newcomers(people: Array, first: int, end: int) -> tuple[Array, ...]:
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
    return ids[:count], keys, male, births, parents.view(np.uint64), arrivals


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


@kernel
def _at_least(ages: Array) -> Array:
    counts = np.empty(MAX_AGE + 2, np.int64)
    for age in range(len(counts)):
        counts[age] = count_up_to(ages, -age, -1)
    return counts


@kernel
def years_by_age(spells: TimeAtAge) -> Array:
    """The years that those of one sex live at each age."""
    (ages, begin, end), years, first = spells, np.zeros(MAX_AGE + 1), 0
    while first < len(ages):
        after, days = count_up_to(ages, -np.int64(ages[first]), -1), 0
        for i in range(np.uint64(first), np.uint64(after)):
            days += end[i] - begin[i]
        years[ages[first]], first = days / DAYS_PER_YEAR, after
    return years
