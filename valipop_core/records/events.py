"""Whom the record of a birth, a death or a wedding names, and in which role.

A subject's `mother` or `father` is the true one, whom the columns of ids give. Its `mentions` are those who are named.
"""

from collections.abc import Callable
from functools import cached_property

import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.records.histories import Histories
from valipop_core.records.informants import forgotten_at_death, named_father, remembered
from valipop_core.records.mentions import Mention
from valipop_core.records.spoken_names import Naming
from valipop_core.records.statuses import status_at_death, status_before
from valipop_core.records.subjects import Couple, Person
from valipop_core.records.values import When, joined


class Birth(Person):
    """A batch of birth records."""

    @cached_property
    def mentions(self) -> dict[str, Mention]:
        child = Mention(self.alone, self.born, Naming.BIRTH)
        father = named_father(self, self.born, "fathers_named_at_birth")
        return {"child": child, "mother": child.relative(self.mother), "father": child.relative(father)}

    @cached_property
    def stated_wedding(self) -> When:
        """The parents', as they remember it."""
        return remembered(self.parents_wedding, self, self.born)


class Death(Person):
    """A batch of death records."""

    @cached_property
    def mentions(self) -> dict[str, Mention]:
        deceased, forgotten = Mention(self.alone, self.died, Naming.OWN_ENTRY), forgotten_at_death(self)
        father = named_father(self, self.died, "fathers_named_later")
        return {
            "deceased": deceased,
            "mother": deceased.relative(self.mother.unless(forgotten.parents), forgotten.maiden_name),
            "father": deceased.relative(father.unless(forgotten.parents)),
            "spouse": deceased.relative(self.last_spouse),
        }

    @property
    def status(self) -> pa.Array:
        return status_at_death(self)

    @property
    def stated_birth(self) -> When:
        return remembered(self.born, self, self.died)

    @property
    def _unions(self) -> Histories:
        """Some formats take any partner for a spouse, unless there are customs."""
        return self.register.marriages if self.register.customs else self.register.partnerships

    @cached_property
    def last_partner(self) -> Person:
        return self.partner_in(Couple(self.register, self._unions.last(self.ids)))

    def for_each_partner(self, field: Callable[[Person, When], pa.Array]) -> pa.Array:
        """`field` is given the partners and the days of the deaths."""
        listing = self.for_each_partnership(lambda p, couple: field(p.partner_in(couple), p.died), "+", self._unions)
        # A spreadsheet would take +Cook for a formula, so a space holds an empty first place.
        return pc.if_else(pc.starts_with(listing, "+"), joined(" ", listing), listing)


class Wedding(Couple):
    """A batch of marriage records."""

    @cached_property
    def mentions(self) -> dict[str, Mention]:
        found = {
            role: Mention(one, self.wedding, Naming.OWN_ENTRY, as_on=self.wedding.eve)
            for role, one in {"groom": self.man, "bride": self.woman}.items()
        }
        for role, one in list(found.items()):
            found[f"{role}_mother"] = one.relative(one.person.mother)
            found[f"{role}_father"] = one.relative(named_father(one.person, self.wedding, "fathers_named_later"))
        return found

    def status_of(self, one: Person) -> pa.Array:
        return status_before(one, self)
