"""Occupations over the life course. One is drawn at birth, and again at every tenth birthday.

Under `resample`, the fewest people also change on the birthday that brings them to another row of the table.
Otherwise nobody would be at school before 10, and the table would hold only at every tenth age.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from valipop_core.identities.labels import NO_LABEL, Vocabulary
from valipop_core.inputs import properties as props
from valipop_core.inputs.periods import Rates, Schedule
from valipop_core.inputs.tables import Table
from valipop_core.log import log
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import MAX_AGE, age_on, birthday
from valipop_core.numerics.kernel_parts import count_up_to, kernel_part, read_only
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.ordering import in_batches
from valipop_core.numerics.randomness import luck, mix, stream
from valipop_core.population.columns import People
from valipop_core.population.spells import spell_table

_BATCH_PEOPLE = 200_000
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
    next_age: Array
    """For each sex, period and age, the next at which an occupation may change."""
    running: Array


def draw_occupations(people: People, rates: Rates, model: str, end: int, seed: int) -> pa.Table:
    """A row for each change of occupation before the day `end`."""
    return pa.concat_tables(occupations_in_batches(people, rates, model, end, seed))


def occupations_in_batches(people: People, rates: Rates, model: str, end: int, seed: int) -> Iterator[pa.Table]:
    """The rows of `draw_occupations`, made as they are read."""
    if model == "resample":
        rates = {prop: rates[prop] for prop in _BY_AGE if prop in rates}
    for prop, changes in zip(_BY_AGE, props.OCCUPATION_CHANGES, strict=True):
        if model == "change_tables" and prop in rates and changes not in rates:
            log.warning("%s: this folder has no files, so %s.", changes.folder, changes.if_absent)
    vocabulary, resample = Vocabulary(), model == "resample"
    laws = _laws(rates, vocabulary, resample)
    # Room for a change at every age. Rows that stay unused take no memory.
    found = np.empty((3, min(len(people), _BATCH_PEOPLE) * (MAX_AGE + 1)), np.int32)
    for some in in_batches(len(people), _BATCH_PEOPLE):
        birth, keys = people.birth_date[some], mix(people.random_key[some], stream(seed, "occupation"))
        oldest = np.where(people.resident[some], MAX_AGE, _OLDEST_INVENTED)
        last_age = np.minimum(age_on(birth, np.minimum(people.exit[some], end - 1)), oldest)
        count = _careers(laws, read_only(people.male[some]), read_only(birth), last_age, keys, resample, found)
        person, day, code = found[:, :count]
        yield spell_table(some.start + person, day.copy(), occupation=vocabulary.column(code.copy()))


def _laws(rates: Rates, vocabulary: Vocabulary, resample: bool) -> _Laws:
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
    running /= running[:, -1:].copy()
    return _Laws(starts, by_age, by_occupation, _next_ages(by_age, resample), running)


def _next_ages(by_age: Array, resample: bool) -> Array:
    later = np.arange(1, MAX_AGE + 2)
    may_change = (later % _DECADE == 0) | (resample & (np.diff(by_age, append=0) != 0))
    return np.minimum.accumulate(np.where(may_change, later, MAX_AGE + 1)[..., ::-1], axis=-1)[..., ::-1].copy()


def _in_each_period(schedule: Schedule | None, starts: Array) -> list[tuple[int, Table]]:
    return list(enumerate(map(schedule.at, (starts[0] - 1, *starts)))) if schedule else []


@kernel
def _careers(
    laws: _Laws, male: Array, birth: Array, last_age: Array, keys: Array, resample: bool, changes: Array
) -> int:
    """Fills `changes` with the person, the day and the code of each, and returns their number."""
    starts, count, none = laws.starts, 0, laws.running.shape[1] - 1
    for person in range(len(birth)):
        sex, key, held, law, period, year_of_next, age = int(male[person]), keys[person], none, 0, -1, -1, 0
        while age <= last_age[person]:
            while age >= year_of_next:
                period += 1
                year_of_next = age_on(birth[person], starts[period] - 1) + 1 if period < len(starts) else MAX_AGE + 1
            before, law, new = law, laws.by_age[sex, period, age], held
            if age % _DECADE == 0:
                row = laws.by_occupation[sex, period, held] if age else NOBODY
                new = _draw(laws, law if row == NOBODY else row, luck(key, mix(np.uint64(age), key)))
            elif resample and law != before:
                new = _adjust(laws, before, law, held, mix(key, np.uint64(age)))
            # The row is always written, and kept only for a change: that is faster than to ask first.
            changes[0, count], changes[1, count] = person, birthday(birth[person], age)
            changes[2, count] = NO_LABEL if new == none else new
            count, held, age = count + (new != held), new, min(laws.next_age[sex, period, age], year_of_next)
    return count


@kernel_part
def _draw(laws: _Laws, law: int, draw: float) -> int:
    """The first code whose running share is above the draw."""
    return count_up_to(laws.running[law], draw, 1)


@kernel_part
def _adjust(laws: _Laws, old: int, new: int, held: int, key: np.uint64) -> int:
    """The maximal coupling of two laws: leave an occupation only as far as it shrinks, for one that grows."""
    running = laws.running
    if luck(key, np.uint64(0)) * _share(running, old, held) < _share(running, new, held):
        return held
    for attempt in range(1, 2**20, 2):
        code = _draw(laws, new, luck(key, np.uint64(attempt)))
        if luck(key, np.uint64(attempt + 1)) * _share(running, new, code) >= _share(running, old, code):
            break
    return code


@kernel_part
def _share(running: Array, law: int, code: int) -> float:
    return float(running[law, code] - (running[law, code - 1] if code else 0.0))
