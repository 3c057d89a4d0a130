"""The living at the start of a step and those who immigrate in it, in compact columns that the processes scan."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from typing import NamedTuple

import numpy as np

from valipop_core.numerics.arrays import LONG_AGO, NEVER, Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, MAX_AGE, age_on, birthday, first_of_march, march_year
from valipop_core.numerics.kernels import kernel
from valipop_core.simulation.machinery.sampling import order_by_key
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.untracking import tracked_until


class TimeAtAge(NamedTuple):
    """For each person, days from `begin` up to `end` that are all at one age. There may be none."""

    age: Array
    begin: Array
    end: Array


@dataclass(frozen=True)
class Roster:
    """Women and then men, each from oldest to youngest and then by key.

    The order owes nothing to row numbers, and it makes any range of ages a slice.
    """

    id: Array
    key: Array
    male: Array
    birth: Array
    mother: Array
    father: Array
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
        return [getattr(self, field.name) for field in fields(self)]

    @cached_property
    def women(self) -> "Roster":
        return self[: np.searchsorted(self.male, True)]

    @cached_property
    def men(self) -> "Roster":
        return self[np.searchsorted(self.male, True) :]

    @cached_property
    def at_least(self) -> Array:
        """For one sex, how many are at least each age: those of age a stand from [a + 1] up to [a]."""
        return len(self) - np.searchsorted(self.age[::-1], np.arange(MAX_AGE + 2, dtype=self.age.dtype))

    def spells(self) -> Iterator[TimeAtAge]:
        """The step before the birthday and then after it, so that every event meets its true age's rate."""
        yield TimeAtAge(self.age, np.minimum(self.birthday, self.entry), np.minimum(self.birthday, self.exit))
        older = np.minimum(self.age + 1, MAX_AGE)
        yield TimeAtAge(older, np.maximum(self.birthday, self.entry), np.maximum(self.birthday, self.exit))


_FIXED_COLUMNS = ("key", "male", "birth", "mother", "father")


def call_roll(state: State, step: Step, previous: Roster | None, first_new: int) -> Roster:
    """The survivors of the previous step, and those with ids from `first_new` on who are here.

    Copying the survivors' columns is several times faster than visiting their rows among the dead.
    """
    people = state.people.data[first_new : state.people.count]
    here = _here(people)
    here = here[order_by_key(people["birth"][here], people["key"][here])]
    here = here[np.argsort(people["male"][here], kind="stable")]
    columns = {"id": (first_new + here).astype(np.int32)} | {name: people[name][here] for name in _FIXED_COLUMNS}
    if previous is not None:
        stays = _stays(previous, step, first_new)
        order = _merge(
            stays, previous.male, previous.birth, previous.key, columns["male"], columns["birth"], columns["key"]
        )
        columns = {name: _gather(getattr(previous, name), new, order) for name, new in columns.items()}
    ages, birthdays = _ages_and_birthdays(columns["birth"], step.start, step.end)
    entries = np.full_like(ages, step.start)
    if (people["arrival"][here] > step.start).any():
        new = np.flatnonzero(columns["id"] >= first_new)
        entries[new] = np.maximum(state.people["arrival"][columns["id"][new]], step.start)
    return Roster(**columns, age=ages, birthday=birthdays, entry=entries, exit=tracked_until(step, columns["birth"]))


def head_count(state: State, step: Step, previous: Roster | None, first_new: int) -> Array:
    """By sex (women first) and age, those whom `call_roll` would list. It costs far less than the listing."""
    new = state.people.data[first_new : state.people.count]
    new = new.take(_here(new))
    counts = _count_by_age(new["male"].copy(), new["birth"].copy(), np.ones(len(new), bool), step.start)
    if previous is not None:
        counts += _count_by_age(previous.male, previous.birth, _stays(previous, step, first_new), step.start)
    return counts


def _here(people: Array) -> Array:
    return np.flatnonzero(people["resident"] & (people["death"] == NEVER) & (people["departure"] == NEVER))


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
    stays: Array, male: Array, birth: Array, key: Array, new_male: Array, new_birth: Array, new_key: Array
) -> Array:
    """The order of those who stay and the new together. The new are numbered on from the old."""
    order, count, new = np.empty(len(stays) + len(new_key), np.uint32), 0, 0
    for old in range(len(stays)):
        if stays[old]:
            while new < len(new_key) and (new_male[new], new_birth[new], new_key[new]) < (
                male[old],
                birth[old],
                key[old],
            ):
                order[count], count, new = len(stays) + new, count + 1, new + 1
            order[count], count = old, count + 1
    for last in range(new, len(new_key)):
        order[count], count = len(stays) + last, count + 1
    return order[:count]


@kernel
def _gather(old: Array, new: Array, order: Array) -> Array:
    merged = np.empty(len(order), old.dtype)
    for i in range(len(order)):
        merged[i] = old[order[i]] if order[i] < len(old) else new[order[i] - len(old)]
    return merged


@kernel
def _ages_and_birthdays(births: Array, start: int, end: int) -> tuple[Array, Array]:
    """Neighbours share an age and the distance from birth to next birthday, so those are seldom worked out."""
    ages, birthdays = np.empty_like(births), np.empty_like(births)
    first = last = age = distance = LONG_AGO
    for i in range(len(births)):
        if not first <= births[i] <= last:
            first, age = births[i], age_on(births[i], start)
            distance = birthday(first, age + 1) - first
            last = min(first_of_march(march_year(first) + 1) - 1, first + start - birthday(first, age))
        ages[i], birthdays[i] = min(age, MAX_AGE), min(births[i] + distance, end)
        if age < 0:  # An immigrant who is born abroad within the step.
            ages[i], birthdays[i] = 0, end
    return ages, birthdays


@kernel
def years_by_age(spells: TimeAtAge) -> Array:
    """The years lived at each age."""
    days, i = np.zeros(MAX_AGE + 1), 0
    while i < len(spells.age):
        age, total = spells.age[i], 0
        while i < len(spells.age) and spells.age[i] == age:
            total, i = total + spells.end[i] - spells.begin[i], i + 1
        days[age] += total
    return days / DAYS_PER_YEAR
