"""Occupations over the life course. One is drawn at birth, and again at every tenth birthday.

Under `resample`, the fewest people also change on the birthday that brings them to another row of the table.
Otherwise nobody would be at school before 10, and the table would hold only at every tenth age.
"""

from typing import NamedTuple

import numpy as np
import pyarrow as pa

from valipop_core.annotation.labels import NO_LABEL, Vocabulary
from valipop_core.inputs import properties as props
from valipop_core.inputs.periods import Rates, Schedule
from valipop_core.inputs.tables import Table
from valipop_core.log import log
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import MAX_AGE, age_on, birthday
from valipop_core.numerics.kernel_parts import kernel_part
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.randomness import luck, mix, stream
from valipop_core.population.columns import People
from valipop_core.population.spells import spell_table

_BATCH_PEOPLE = 100_000
_DECADE = 10
_OLDEST_INVENTED = 100
"""An invented relative has no death, so their working life needs an end."""
_BY_AGE = (props.FEMALE_OCCUPATION, props.MALE_OCCUPATION)


class _Laws(NamedTuple):
    """Tables of both sexes over time. A law is a row of `running`: shares summed over the codes, NO_LABEL last."""

    starts: Array
    """The first day of each period but the first. Periods end wherever any table's do."""
    by_age: Array
    """The law for each sex, period and age."""
    by_occupation: Array
    """The law for each sex, period and present occupation, or NOBODY."""
    running: Array


def draw_occupations(people: People, rates: Rates, model: str, end: int, seed: int) -> pa.Table:
    """A row for each change of occupation before the day `end`."""
    if model == "resample":
        rates = {prop: rates[prop] for prop in _BY_AGE if prop in rates}
    for prop, changes in zip(_BY_AGE, props.OCCUPATION_CHANGES, strict=True):
        if model == "change_tables" and prop in rates and changes not in rates:
            log.warning("%s: this folder has no files, so %s.", changes.folder, changes.if_absent)
    vocabulary = Vocabulary()
    laws = _laws(rates, vocabulary)

    def batch(first: int) -> pa.Table:
        ids = np.arange(first, min(first + _BATCH_PEOPLE, len(people)), dtype=np.int32)
        birth, keys = people.birth_date[ids], mix(people.random_key[ids], stream(seed, "occupation"))
        oldest = np.where(people.resident[ids], MAX_AGE, _OLDEST_INVENTED)
        last_age = np.minimum(age_on(birth, np.minimum(people.exit[ids], end - 1)), oldest)
        person, day, code = _careers(laws, people.male[ids], birth, last_age, keys, model == "resample")
        return spell_table(ids[person], day.copy(), occupation=vocabulary.column(code))

    return pa.concat_tables(map(batch, range(0, max(len(people), 1), _BATCH_PEOPLE)))


def _laws(rates: Rates, vocabulary: Vocabulary) -> _Laws:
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
    for male, (prop, changes) in enumerate(zip(_BY_AGE, props.OCCUPATION_CHANGES, strict=True)):
        for period, table in _in_each_period(rates.get(prop), starts):
            by_age[male, period] = firsts[table] + table.row_of_age
        for period, table in _in_each_period(rates.get(changes), starts):
            # Real tables spell a row's name in another letter case than its column's.
            rows = {row.casefold(): firsts[table] + i for i, row in enumerate(table.rows) if table.values[i].any()}
            exact = {row: firsts[table] + i for i, row in enumerate(table.rows) if table.values[i].any()}
            spelt = zip((*vocabulary.labels(), ""), labels, strict=True)
            by_occupation[male, period] = [exact.get(label, rows.get(folded, NOBODY)) for label, folded in spelt]
    running = shares.cumsum(axis=1)
    return _Laws(starts, by_age, by_occupation, running / running[:, -1:])


def _in_each_period(schedule: Schedule | None, starts: Array) -> list[tuple[int, Table]]:
    return list(enumerate(map(schedule.at, (starts[0] - 1, *starts)))) if schedule else []


@kernel
def _careers(laws: _Laws, male: Array, birth: Array, last_age: Array, keys: Array, resample: bool) -> tuple[Array, ...]:
    starts, by_age, by_occupation, running = laws
    changes, none = [(np.int32(0), np.int32(0), np.int32(0))][:0], running.shape[1] - 1
    for person in range(len(birth)):
        sex, held, law, period, year_of_next = int(male[person]), none, 0, -1, -1
        for age in range(last_age[person] + 1):
            while age >= year_of_next:
                period += 1
                year_of_next = age_on(birth[person], starts[period] - 1) + 1 if period < len(starts) else MAX_AGE + 1
            before, law, new = law, by_age[sex, period, age], held
            if age % _DECADE == 0:
                row = by_occupation[sex, period, held] if age else NOBODY
                new = _draw(
                    running, law if row == NOBODY else row, luck(keys[person], mix(np.uint64(age), keys[person]))
                )
            elif resample and law != before:
                new = _adjust(running, before, law, held, mix(keys[person], np.uint64(age)))
            if new != held:
                day = birthday(birth[person], age)
                changes.append((np.int32(person), np.int32(day), np.int32(NO_LABEL if new == none else new)))
                held = new
    columns = np.empty((3, len(changes)), np.int32)
    for i in range(len(changes)):
        columns[0, i], columns[1, i], columns[2, i] = changes[i]
    return columns[0], columns[1], columns[2]


@kernel_part
def _draw(running: Array, law: int, draw: float) -> int:
    """By bisection, the first code whose running share is above the draw."""
    low, count = 0, running.shape[1]
    while count > 1:
        half = count // 2
        low, count = low + half * (running[law, low + half - 1] <= draw), count - half
    return low


@kernel_part
def _adjust(running: Array, old: int, new: int, held: int, key: np.uint64) -> int:
    """The maximal coupling of two laws: leave an occupation only as far as it shrinks, for one that grows."""
    if luck(key, np.uint64(0)) * _share(running, old, held) < _share(running, new, held):
        return held
    for attempt in range(1, 2**20, 2):
        code = _draw(running, new, luck(key, np.uint64(attempt)))
        if luck(key, np.uint64(attempt + 1)) * _share(running, new, code) >= _share(running, old, code):
            break
    return code


@kernel_part
def _share(running: Array, law: int, code: int) -> float:
    return float(running[law, code] - (running[law, code - 1] if code else 0.0))
