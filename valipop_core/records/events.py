"""Whom the record of a birth, a death or a wedding names, and in which role."""

from functools import cached_property

from valipop_core.records.mentions import Mention
from valipop_core.records.subjects import Couple, Person


class Birth(Person):
    """A batch of birth records."""

    @cached_property
    def mentions(self) -> dict[str, Mention]:
        child = Mention(self.alone, self.born)
        return {"child": child, **_parents(child)}


class Death(Person):
    """A batch of death records."""

    @cached_property
    def mentions(self) -> dict[str, Mention]:
        deceased = Mention(self.alone, self.died, status=self.status_at_death)
        return {"deceased": deceased, **_parents(deceased), "spouse": Mention(self.last_spouse, self.died, deceased)}


class Wedding(Couple):
    """A batch of marriage records."""

    @cached_property
    def mentions(self) -> dict[str, Mention]:
        groom, bride = (
            Mention(one, self.wedding, status=one.status_before(self), at_home=self.wedding.eve)
            for one in (self.man, self.woman)
        )
        return {"groom": groom, "bride": bride, **_parents(groom, "groom_"), **_parents(bride, "bride_")}


def _parents(child: Mention, whose: str = "") -> dict[str, Mention]:
    parents = {"mother": child.person.mother, "father": child.person.father}
    return {whose + role: Mention(parent, child.when, child) for role, parent in parents.items()}
