"""A mention is one person as one record names them: a role, the parts of a name, and what else it says of them.

The population is the truth, a mention is what was said, and noise makes what was written of that. The formats' columns
of names, ages and occupations, and the roles of the true links, all come from here.
"""

from dataclasses import dataclass
from functools import cached_property

import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.numerics.arrays import Array
from valipop_core.records.spoken_names import Naming, forenames, surname_in_registers
from valipop_core.records.subjects import Person
from valipop_core.records.values import When, spaced, text


@dataclass(frozen=True)
class Mention:
    """One role on a batch of records. Each property is a part that a format may write."""

    person: Person
    """NOBODY where the record names no one in this role."""
    when: When
    """The day of the record's event."""
    naming: Naming
    relative_of: "Mention | None" = None
    """For a parent or a spouse, the one whom the record is about."""
    surname_unknown: Array | None = None
    as_on: When | None = None
    """The day whose address and surname the record gives, if it is not that of the event."""

    def relative(self, person: Person, surname_unknown: Array | None = None) -> "Mention":
        return Mention(person, self.when, Naming.RELATIVE, self, surname_unknown)

    @property
    def ids(self) -> Array:
        return self.person.ids

    @cached_property
    def forename(self) -> pa.Array:
        """All the forenames that are given."""
        return forenames(self.person, self.when, self.naming)

    @cached_property
    def surname(self) -> pa.Array:
        """In their own entry, the one that they go by. A mother or a wife is named by her maiden surname."""
        if self.naming == Naming.OWN_ENTRY:
            return surname_in_registers(self.person, self.as_on or self.when)
        return (self.person if self.surname_unknown is None else self.person.unless(self.surname_unknown)).surname

    @property
    def full_name(self) -> pa.Array:
        return spaced(self.forename, self.surname)

    @property
    def surname_or_0(self) -> pa.Array:
        return self._or_0(self.surname)

    @property
    def married_surname_or_0(self) -> pa.Array:
        return self._or_0(surname_in_registers(self.person, self.when))

    @property
    def name_or_0(self) -> pa.Array:
        return spaced(self.forename, self.surname_or_0)

    def _or_0(self, surname: pa.Array) -> pa.Array:
        """Scottish transcribers wrote 0 for a parent's surname that is the child's."""
        assert self.relative_of
        is_same = pc.equal(surname.indices, self.relative_of.surname.indices).fill_null(False)
        return pc.if_else(is_same, "0", text(surname))

    @property
    def sex(self) -> pa.Array:
        return self.person.sex

    @property
    def age(self) -> pa.Array:
        return self.person.age_at(self.when)

    @property
    def occupation(self) -> pa.Array:
        return self.person.occupation_on(self.when)

    @property
    def address(self) -> pa.Array:
        return self.person.address_on(self.as_on or self.when)

    @property
    def deceased(self) -> pa.Array:
        return self.person.deceased_by(self.when)
