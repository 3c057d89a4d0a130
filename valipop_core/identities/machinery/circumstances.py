"""In which years of age each person is a servant, a wife and so on, from their partnerships and their homes."""

from typing import NamedTuple

import numpy as np
import pyarrow.compute as pc

from valipop_core.numerics.arrays import NEVER, NOBODY, Array
from valipop_core.numerics.dates import MAX_AGE, age_on
from valipop_core.numerics.kernels import kernel
from valipop_core.numerics.long_tables import Columns, pieces_of
from valipop_core.numerics.ordering import order_by, starts_of
from valipop_core.population.columns import Population

SERVANT, WIFE, PARTNERED, ABSENT = (1 << bit for bit in range(4))
"""In a year of age: a servant on any day; a woman with a partner as it begins; someone who has had one by its end; and
someone who has yet to enter the run."""


class AgeSpans(NamedTuple):
    """A person's stand from `starts[id]` up to the next person's."""

    starts: Array
    first_age: Array
    last_age: Array
    circumstance: Array
    partnered_at: Array
    """By person, the age at which their first partnership begins."""


def spans_of(population: Population, addresses: Columns, end: int) -> AgeSpans:
    people, couples = population.people, population.partnerships
    begin, late = (
        np.minimum(couples.marriage_date, couples.start_date),
        np.flatnonzero(people.resident & (people.entry > people.birth_date)),
    )

    def age(ids: Array, days: Array) -> Array:
        return np.asarray(np.clip(age_on(people.birth_date[ids], np.minimum(days, end)), -1, MAX_AGE), np.int16)

    servants, hired, left = _stays_in_service(addresses)
    wives = couples.female_id
    kinds = [
        (servants, age(servants, hired), age(servants, left - 1), SERVANT),
        (wives, age(wives, begin - 1) + 1, age(wives, population.partnership_end - 1), WIFE),
        (late, np.zeros(len(late), np.int16), age(late, people.entry[late]) - 1, ABSENT),
    ]
    person, *columns = map(np.concatenate, zip(*(np.broadcast_arrays(*kind) for kind in kinds), strict=True))
    order, partnered_at = order_by(person), np.full(len(people), MAX_AGE + 1, np.int16)
    for partner in (wives, couples.male_id):
        np.minimum.at(partnered_at, partner, age(partner, begin))
    first, last, circumstance = (column[order].astype(np.int16) for column in columns)
    return AgeSpans(starts_of(person, len(people)), first, last, circumstance, partnered_at)


def _stays_in_service(addresses: Columns) -> tuple[Array, Array, Array]:
    """The servant, the first day, and that of their next stay or NEVER."""
    is_service = (pc.equal(piece, "servant").to_numpy(False) for piece in pieces_of(addresses, "position"))
    rows = np.flatnonzero(np.concatenate([np.zeros(0, bool), *is_service]))
    following = np.minimum(rows + 1, addresses.num_rows - 1)
    (person, next_person), (day, next_day) = (
        addresses.column(name).cast("int32").to_numpy()[np.array([rows, following])]
        for name in ("person_id", "from_date")
    )
    next_person[rows == following] = NOBODY
    return person, day, np.where(next_person == person, next_day, NEVER)


def circumstances_of(spans: AgeSpans, ids: Array, ages: int) -> Array:
    """A row for each age, and a column for each of the ids."""
    circumstances = (np.arange(ages, dtype=np.int16)[:, None] >= spans.partnered_at[ids]) * np.uint8(PARTNERED)
    _mark_spans(spans, ids, circumstances)
    return np.asarray(circumstances)


@kernel
def _mark_spans(spans: AgeSpans, ids: Array, circumstances: Array) -> None:
    for column, person in enumerate(ids):
        for span in range(spans.starts[person], spans.starts[person + 1]):
            for age in range(max(spans.first_age[span], 0), min(spans.last_age[span] + 1, len(circumstances))):
                circumstances[age, column] |= spans.circumstance[span]
