"""Makes each step's roster from the one before. That is far faster than to look for the living among the dead."""

import numpy as np

from valipop_core.numerics.arrays import NEVER, Array
from valipop_core.numerics.dates import DAYS_PER_YEAR, MAX_AGE, age_on, birthday, first_of_march, march_year
from valipop_core.numerics.kernel_parts import count_up_to
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.ordering import order_by
from valipop_core.simulation.machinery.roster import Roster
from valipop_core.simulation.machinery.state import State
from valipop_core.simulation.machinery.step import Step
from valipop_core.simulation.processes.untracking import tracked_until


def call_roll(state: State, step: Step, previous: Roster | None, first_new: int) -> Roster:
    """The survivors of the previous step, and those with ids from `first_new` on who are here."""
    new = _newcomers(state, first_new)
    new = new[order_by(*(state.people[column][new] for column in ("male", "birth", "key")))]
    old = previous or _nobody()
    stays = _stays(old, step, first_new)
    ids, keys, births, entry, women = _merge(
        old.id, old.key, old.birth, stays, len(old.women), new, state.people.rows(new), step.start
    )
    ages, birthdays, male = np.empty_like(births), np.empty_like(births), np.ones(len(ids), bool)
    male[:women] = False
    for sex in (slice(women), slice(women, None)):
        _fill_ages(births[sex], ages[sex], birthdays[sex], step.start, step.end)
    return Roster(ids, keys, male, births, ages, birthdays, entry, tracked_until(step, births))


def head_count(state: State, step: Step, previous: Roster | None, first_new: int) -> Array:
    """By sex (women first) and rough age, those whom `call_roll` would list."""
    new, old, counts = state.people.rows(_newcomers(state, first_new)), previous or _nobody(), np.zeros(2 * MAX_AGE + 2)
    for male, births, here in ((new["male"], new["birth"], None), (old.male, old.birth, _stays(old, step, first_new))):
        ages = np.minimum(((step.start - births) / DAYS_PER_YEAR).astype(np.intp), MAX_AGE)
        counts += np.bincount(ages + male * (MAX_AGE + 1), here, len(counts))
    return counts.reshape(2, -1)


def _nobody() -> Roster:
    kinds = {"key": np.uint64, "male": np.bool_}
    return Roster(*(np.empty(0, kinds.get(name, np.int32)) for name in Roster.__match_args__))


def _newcomers(state: State, first: int) -> Array:
    new = state.people.data[first : state.people.count]
    return first + np.flatnonzero(new["resident"] & (new["death"] == NEVER) & (new["departure"] == NEVER))


def _stays(previous: Roster, step: Step, first_new: int) -> Array:
    """One who replaces an emigrant is listed among the new, and also stands in the emigrant's place."""
    return np.asarray((previous.exit == step.start) & (previous.id < first_new))


@kernel
def _merge(
    old_ids: Array, old_keys: Array, old_births: Array, stays: Array, old_women: int,
    new_ids: Array, new: Array, start: int,
) -> tuple[Array, Array, Array, Array, int]:  # fmt: skip
    """Both are in the roster's order. Gives the ids, keys, births and entries of all, and the number of women."""
    room = len(old_ids) + len(new_ids)
    ids, keys, births = np.empty(room, np.int32), np.empty(room, np.uint64), np.empty(room, np.int32)
    entry, old, count, women, i = np.full(room, start, np.int32), np.uint64(0), np.uint64(0), np.int64(0), 0
    for male in range(2):
        women, end, is_new = np.int64(count), np.uint64(len(old_ids) if male else old_women), True
        # Each turn takes the survivors up to the next newcomer of this sex, and the last takes all who are left.
        while is_new:
            is_new = i < len(new) and new[i].male == male
            born, key = (new[i].birth, new[i].key) if is_new else (np.int32(NEVER), np.uint64(0))
            while old < end and ((old_births[old], old_keys[old]) < (born, key) or not stays[old]):
                ids[count], keys[count], births[count] = old_ids[old], old_keys[old], old_births[old]
                old, count = old + np.uint64(1), count + np.uint64(stays[old])
            if is_new:
                ids[count], keys[count], births[count], entry[count] = new_ids[i], key, born, max(new[i].arrival, start)
                i, count = i + 1, count + np.uint64(1)
    return ids[:count], keys[:count], births[:count], entry[:count], int(women)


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
