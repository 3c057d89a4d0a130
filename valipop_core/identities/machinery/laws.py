"""The tables of occupations as laws to draw from, and the least change that takes a draw from one law to the next."""

from typing import Any, NamedTuple

import numpy as np

from valipop_core.identities.labels import NO_LABEL, Vocabulary
from valipop_core.inputs import properties as props
from valipop_core.inputs.periods import Rates, Schedule
from valipop_core.inputs.tables import Table
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import MAX_AGE, age_on, birthday
from valipop_core.numerics.kernel_parts import count_up_to, kernel_part
from valipop_core.numerics.randomness import luck
from valipop_core.population.columns import People


class Laws(NamedTuple):
    """Tables of both sexes over time. A law is a row of `running`: shares summed over the codes, NO_LABEL last."""

    starts: Array
    """The first day of each period but the first. Periods end wherever any table's do."""
    by_age: Array
    """The law for each sex, period and age."""
    by_occupation: Array
    """The law for each sex, period and present occupation, or NOBODY."""
    running: Array
    first_age: int
    """Nobody younger has an occupation."""


def laws_of(rates: Rates, vocabulary: Vocabulary, with_changes: bool = False) -> Laws:
    """The vocabulary gains their titles."""
    rates = {
        prop: rates[prop] for prop in (*props.OCCUPATIONS, *props.OCCUPATION_CHANGES * with_changes) if prop in rates
    }
    tables = list(dict.fromkeys(table for schedule in rates.values() for table in schedule.tables))
    codes = {table: vocabulary.codes(table.columns) for table in tables}
    labels = [label.casefold() for label in (*vocabulary.labels(), "")]
    firsts = dict(zip(tables, np.cumsum([1, *(len(table.rows) for table in tables)]), strict=False))
    shares = np.zeros((1 + sum(len(table.rows) for table in tables), len(labels)))
    for table in tables:
        shares[firsts[table] : firsts[table] + len(table.rows), codes[table]] = table.values
    shares[~shares.any(axis=1), NO_LABEL] = 1  # So law 0, for a sex with no table, gives no occupation.

    starts = np.unique([0, *(day for schedule in rates.values() for day in schedule.starts[1:])]).astype(np.int64)
    by_age = np.zeros((2, len(starts) + 1, MAX_AGE + 1), np.int64)
    by_occupation = np.full((2, len(starts) + 1, len(labels)), NOBODY)
    for male, (prop, changes) in enumerate(zip(props.OCCUPATIONS, props.OCCUPATION_CHANGES, strict=True)):
        for period, table in _in_each_period(rates.get(prop), starts):
            by_age[male, period] = firsts[table] + table.row_of_age
        for period, table in _in_each_period(rates.get(changes), starts):
            # Real tables spell a row's name in another letter case than its column's.
            rows = {row.casefold(): firsts[table] + i for i, row in enumerate(table.rows) if table.values[i].any()}
            exact = {row: firsts[table] + i for i, row in enumerate(table.rows) if table.values[i].any()}
            spelt = zip((*vocabulary.labels(), ""), labels, strict=True)
            by_occupation[male, period] = [exact.get(label, rows.get(folded, NOBODY)) for label, folded in spelt]
    running = shares.cumsum(axis=1)
    running /= running[:, -1:].copy()
    has_titles = shares[:, :-1].sum(axis=1)[by_age].sum(axis=(0, 1)) > 0
    return Laws(starts, by_age, by_occupation, running, int(has_titles.argmax()) if has_titles.any() else MAX_AGE)


def _in_each_period(schedule: Schedule | None, starts: Array) -> list[tuple[int, Table]]:
    return list(enumerate(map(schedule.at, (starts[0] - 1, *starts)))) if schedule else []


def last_ages(people: People, ids: Array | slice, end: int, oldest_invented: int) -> Array:
    """The last birthday before the day `end`. An invented relative has no death, so their working life needs an end."""
    oldest = np.where(people.resident[ids], MAX_AGE, oldest_invented)
    return np.asarray(np.minimum(age_on(people.birth_date[ids], np.minimum(people.exit[ids], end - 1)), oldest))


@kernel_part
def period_at(laws: Laws, birth: Any, age: Any) -> tuple[int, int]:
    """The period of that birthday, and the age at the first birthday in a later one."""
    period = count_up_to(laws.starts, birthday(birth, age), 1)
    return period, age_on(birth, laws.starts[period] - 1) + 1 if period < len(laws.starts) else MAX_AGE + 1


@kernel_part
def draw(laws: Laws, law: int, chance: float) -> int:
    """The first code whose running share is above the draw."""
    return count_up_to(laws.running[law], chance, 1)


@kernel_part
def adjust(laws: Laws, old: int, new: int, held: int, key: np.uint64) -> int:
    """The maximal coupling of two laws: leave an occupation only as far as it shrinks, for one that grows."""
    running = laws.running
    if luck(key, np.uint64(0)) * _share(running, old, held) < _share(running, new, held):
        return held
    for attempt in range(1, 2**20, 2):
        code = draw(laws, new, luck(key, np.uint64(attempt)))
        if luck(key, np.uint64(attempt + 1)) * _share(running, new, code) >= _share(running, old, code):
            break
    return code


@kernel_part
def _share(running: Array, law: int, code: int) -> float:
    return float(running[law, code] - (running[law, code - 1] if code else 0.0))
