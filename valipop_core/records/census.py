"""A census, as a table of columns. They are those of the Scottish census of 1881, and the parish."""

from collections.abc import Sequence
from datetime import date

from valipop_core.numerics.dates import day_number
from valipop_core.numerics.long_tables import Batched
from valipop_core.records.enumeration import Enumerated, enumerate_on
from valipop_core.records.formats.record_format import Column, said
from valipop_core.records.kinds import Kind, census_kind
from valipop_core.records.register import Register
from valipop_core.records.vital import table_of_records

CENSUS: Sequence[Column[Enumerated]] = [
    Column("household_id", Kind.HOUSEHOLD, lambda p: p.household),
    Column("person_id", Kind.ID, lambda p: p.id),
    Column("address", Kind.PLACE, lambda p: p.address),
    said("forename", "person.forename"),
    Column("surname", Kind.SURNAME, lambda p: p.stated_surname, says=("person", "surname")),
    Column("relation", Kind.CODE, lambda p: p.relation),
    Column("condition", Kind.CONDITION, lambda p: p.condition, says=("person", "status")),
    said("sex", "person.sex"),
    said("age", "person.age"),
    said("occupation", "person.occupation"),
    Column("birthplace", Kind.PLACE, lambda p: p.birthplace),
    Column("parish", Kind.PLACE, lambda p: p.parish, says=("person", "parish")),
]


def census(register: Register, night: date) -> Batched:
    """A row for everyone who lives in the country that night, by household with the head first."""
    return table_of_records(census_kind(night.year), enumerate_on(register, day_number(night)), CENSUS)
