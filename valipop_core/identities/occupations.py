"""Occupations over the life course, by the `occupation_model`. `careers.py` has the default, and this file the others.

In those, an occupation is drawn at birth and again at every tenth birthday, apart from all else in the person's life.
Under `resample`, the fewest people also change on the birthday that brings them to another row of the table.
Otherwise nobody would be at school before 10, and the table would hold only at every tenth age.
"""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from valipop_core.identities.careers import careers_in_batches
from valipop_core.identities.labels import NO_LABEL, Vocabulary
from valipop_core.identities.machinery.laws import Laws, adjust, draw, last_ages, laws_of, period_at
from valipop_core.inputs import properties as props
from valipop_core.inputs.periods import Rates
from valipop_core.log import log
from valipop_core.numerics.arrays import NOBODY, Array
from valipop_core.numerics.dates import MAX_AGE, birthday
from valipop_core.numerics.kernel_parts import read_only
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.long_tables import Columns
from valipop_core.numerics.ordering import in_batches
from valipop_core.numerics.randomness import luck, mix, stream
from valipop_core.population.columns import People, Population
from valipop_core.population.spells import spell_table

_BATCH_PEOPLE = 200_000
_DECADE = 10
_OLDEST_INVENTED = 100


def occupations_in_batches(
    population: Population, addresses: Columns, rates: Rates, model: str, end: int, seed: int
) -> Iterator[pa.Table]:
    """A row for each change of occupation before the day `end`."""
    if model == "careers":
        return careers_in_batches(population, addresses, rates, end, seed)
    return drawn_each_decade(population.people, rates, model, end, seed)


def drawn_each_decade(people: People, rates: Rates, model: str, end: int, seed: int) -> Iterator[pa.Table]:
    for prop, changes in zip(props.OCCUPATIONS, props.OCCUPATION_CHANGES, strict=True):
        if model == "change_tables" and prop in rates and changes not in rates:
            log.warning("%s: this folder has no files, so %s.", changes.folder, changes.if_absent)
    vocabulary, resample = Vocabulary(), model == "resample"
    laws = laws_of(rates, vocabulary, with_changes=not resample)
    next_age = _next_ages(laws.by_age, resample)
    # Room for a change at every age. Rows that stay unused take no memory.
    found = np.empty((3, min(len(people), _BATCH_PEOPLE) * (MAX_AGE + 1)), np.int32)
    for some in in_batches(len(people), _BATCH_PEOPLE):
        male, birth = read_only(people.male[some]), read_only(people.birth_date[some])
        keys = mix(people.random_key[some], stream(seed, "occupation"))
        last_age = last_ages(people, some, end, _OLDEST_INVENTED)
        count = _redraw(laws, next_age, male, birth, last_age, keys, resample, found)
        person, day, code = found[:, :count]
        yield spell_table(some.start + person, day.copy(), occupation=vocabulary.column(code.copy()))


def _next_ages(by_age: Array, resample: bool) -> Array:
    """For each sex, period and age, the next at which an occupation may change."""
    later = np.arange(1, MAX_AGE + 2)
    may_change = (later % _DECADE == 0) | (resample & (np.diff(by_age, append=0) != 0))
    return np.minimum.accumulate(np.where(may_change, later, MAX_AGE + 1)[..., ::-1], axis=-1)[..., ::-1].copy()


@kernel
def _redraw(
    laws: Laws, next_age: Array, male: Array, birth: Array, last_age: Array, keys: Array, resample: bool, changes: Array
) -> int:
    """Fills `changes` with the person, the day and the code of each, and returns their number."""
    count, none = 0, laws.running.shape[1] - 1
    for person in range(len(birth)):
        sex, key, held, law, period, year_of_next, age = int(male[person]), keys[person], none, 0, 0, 0, 0
        while age <= last_age[person]:
            if age == year_of_next:
                period, year_of_next = period_at(laws, birth[person], age)
            before, law, new = law, laws.by_age[sex, period, age], held
            if age % _DECADE == 0:
                row = laws.by_occupation[sex, period, held] if age else NOBODY
                new = draw(laws, law if row == NOBODY else row, luck(key, mix(np.uint64(age), key)))
            elif resample and law != before:
                new = adjust(laws, before, law, held, mix(key, np.uint64(age)))
            # The row is always written, and kept only for a change: that is faster than to ask first.
            changes[0, count], changes[1, count] = person, birthday(birth[person], age)
            changes[2, count] = NO_LABEL if new == none else new
            count, held, age = count + (new != held), new, min(next_age[sex, period, age], year_of_next)
    return count
