"""What TD and EG_SKYE say of parents, under the same headings and in the same order."""

from valipop_core.export.record_format import CoupleFields, PersonFields

PARENTS_AT_BIRTH: PersonFields = (
    ("father's forename", lambda p: p.father.forename),
    ("father's surname", lambda p: p.father.surname),
    ("father's occupation", lambda p: p.father.occupation_on(p.born)),
    ("mother's forename", lambda p: p.mother.forename),
    ("mother's maiden surname", lambda p: p.mother.surname),
    ("mother's occupation", lambda p: p.mother.occupation_on(p.born)),
    ("day of parents' marriage", lambda p: p.parents_wedding.day),
    ("month of parents' marriage", lambda p: p.parents_wedding.month_name),
    ("year of parents' marriage", lambda p: p.parents_wedding.year),
)

PARENTS_AT_DEATH: PersonFields = (
    ("father's forename", lambda p: p.father.forename),
    ("father's surname", lambda p: p.father.surname),
    ("father's occupation", lambda p: p.father.occupation_on(p.died)),
    ("if father deceased", lambda p: p.father.deceased_by(p.died)),
    ("mother's forename", lambda p: p.mother.forename),
    ("mother's maiden surname", lambda p: p.mother.surname),
    ("mother's occupation", lambda p: p.mother.occupation_on(p.died)),
    ("if mother deceased", lambda p: p.mother.deceased_by(p.died)),
)

PARENTS_AT_WEDDING: CoupleFields = (
    ("groom's father's forename", lambda c: c.man.father.forename),
    ("groom's father's surname", lambda c: c.man.father.surname),
    ("groom's father's occupation", lambda c: c.man.father.occupation_on(c.wedding)),
    ("if groom's father deceased", lambda c: c.man.father.deceased_by(c.wedding)),
    ("groom's mother's forename", lambda c: c.man.mother.forename),
    ("groom's mother's maiden surname", lambda c: c.man.mother.surname),
    ("if groom's mother deceased", lambda c: c.man.mother.deceased_by(c.wedding)),
    ("bride's father's forename", lambda c: c.woman.father.forename),
    ("bride's father's surname", lambda c: c.woman.father.surname),
    ("bride's father's occupation", lambda c: c.woman.father.occupation_on(c.wedding)),
    ("if bride's father deceased", lambda c: c.woman.father.deceased_by(c.wedding)),
    ("bride's mother's forename", lambda c: c.woman.mother.forename),
    ("bride's mother's maiden surname", lambda c: c.woman.mother.surname),
    ("if bride's mother deceased", lambda c: c.woman.mother.deceased_by(c.wedding)),
)
