"""What TD and EG_SKYE say of parents, under the same headings and in the same order."""

from valipop_core.records.formats.record_format import Column, CoupleColumns, PersonColumns
from valipop_core.records.kinds import Kind

PARENTS_AT_BIRTH: PersonColumns = (
    Column("father's forename", Kind.FORENAME, lambda p: p.father.forename),
    Column("father's surname", Kind.SURNAME, lambda p: p.father.surname),
    Column("father's occupation", Kind.OCCUPATION, lambda p: p.father.occupation_on(p.born)),
    Column("mother's forename", Kind.FORENAME, lambda p: p.mother.forename),
    Column("mother's maiden surname", Kind.SURNAME, lambda p: p.mother.surname),
    Column("mother's occupation", Kind.OCCUPATION, lambda p: p.mother.occupation_on(p.born)),
    Column("day of parents' marriage", Kind.DAY, lambda p: p.parents_wedding.day),
    Column("month of parents' marriage", Kind.MONTH, lambda p: p.parents_wedding.month_name),
    Column("year of parents' marriage", Kind.YEAR, lambda p: p.parents_wedding.year),
)

PARENTS_AT_DEATH: PersonColumns = (
    Column("father's forename", Kind.FORENAME, lambda p: p.father.forename),
    Column("father's surname", Kind.SURNAME, lambda p: p.father.surname),
    Column("father's occupation", Kind.OCCUPATION, lambda p: p.father.occupation_on(p.died)),
    Column("if father deceased", Kind.CODE, lambda p: p.father.deceased_by(p.died)),
    Column("mother's forename", Kind.FORENAME, lambda p: p.mother.forename),
    Column("mother's maiden surname", Kind.SURNAME, lambda p: p.mother.surname),
    Column("mother's occupation", Kind.OCCUPATION, lambda p: p.mother.occupation_on(p.died)),
    Column("if mother deceased", Kind.CODE, lambda p: p.mother.deceased_by(p.died)),
)

PARENTS_AT_WEDDING: CoupleColumns = (
    Column("groom's father's forename", Kind.FORENAME, lambda c: c.man.father.forename),
    Column("groom's father's surname", Kind.SURNAME, lambda c: c.man.father.surname),
    Column("groom's father's occupation", Kind.OCCUPATION, lambda c: c.man.father.occupation_on(c.wedding)),
    Column("if groom's father deceased", Kind.CODE, lambda c: c.man.father.deceased_by(c.wedding)),
    Column("groom's mother's forename", Kind.FORENAME, lambda c: c.man.mother.forename),
    Column("groom's mother's maiden surname", Kind.SURNAME, lambda c: c.man.mother.surname),
    Column("if groom's mother deceased", Kind.CODE, lambda c: c.man.mother.deceased_by(c.wedding)),
    Column("bride's father's forename", Kind.FORENAME, lambda c: c.woman.father.forename),
    Column("bride's father's surname", Kind.SURNAME, lambda c: c.woman.father.surname),
    Column("bride's father's occupation", Kind.OCCUPATION, lambda c: c.woman.father.occupation_on(c.wedding)),
    Column("if bride's father deceased", Kind.CODE, lambda c: c.woman.father.deceased_by(c.wedding)),
    Column("bride's mother's forename", Kind.FORENAME, lambda c: c.woman.mother.forename),
    Column("bride's mother's maiden surname", Kind.SURNAME, lambda c: c.woman.mother.surname),
    Column("if bride's mother deceased", Kind.CODE, lambda c: c.woman.mother.deceased_by(c.wedding)),
)
