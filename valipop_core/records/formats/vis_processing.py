"""The VIS_PROCESSING format, with the Java program's headings."""

from valipop_core.records.formats.record_format import Column, CoupleColumns, PersonColumns, RecordFormat, empty
from valipop_core.records.kinds import Kind

_PERSON_AND_PARENTS: PersonColumns = (
    Column("uid", Kind.ID, lambda p: p.id),
    Column("full_name", Kind.FULL_NAME, lambda p: p.full_name),
    Column("sex", Kind.CODE, lambda p: p.sex),
    Column("fathers_id", Kind.ID, lambda p: p.father.id),
    Column("fathers_name", Kind.FULL_NAME, lambda p: p.father.name_or_0(p)),
    Column("mothers_id", Kind.ID, lambda p: p.mother.id),
    Column("mothers_name", Kind.FULL_NAME, lambda p: p.mother.name_or_0(p)),
)

_BIRTHS: PersonColumns = (
    *_PERSON_AND_PARENTS,
    Column("birth_date", Kind.DATE, lambda p: p.born.dotted),
    Column("birth_address", Kind.PLACE, lambda p: p.address_on(p.born)),
    *empty("registration_district_suffix"),
)

_DEATHS: PersonColumns = (
    *_PERSON_AND_PARENTS,
    Column("spouses_id", Kind.ID, lambda p: p.last_partner.id),
    Column("spouses_names", Kind.FULL_NAME, lambda p: p.last_partner.full_name),
    Column("death_date", Kind.DATE, lambda p: p.died.dotted),
    Column("death_place", Kind.PLACE, lambda p: p.address_on(p.died)),
    *empty("registration_district_suffix"),
    Column("death_cause_a", Kind.CAUSE, lambda p: p.cause),
)

_MARRIAGES: CoupleColumns = (
    Column("groom_id", Kind.ID, lambda c: c.man.id),
    Column("groom_name", Kind.FULL_NAME, lambda c: c.man.full_name),
    Column("groom_fathers_id", Kind.ID, lambda c: c.man.father.id),
    Column("groom_fathers_name", Kind.FULL_NAME, lambda c: c.man.father.name_or_0(c.man)),
    Column("groom_mothers_id", Kind.ID, lambda c: c.man.mother.id),
    Column("groom_mothers_name", Kind.FULL_NAME, lambda c: c.man.mother.full_name),
    Column("bride_id", Kind.ID, lambda c: c.woman.id),
    Column("bride_name", Kind.FULL_NAME, lambda c: c.woman.full_name),
    Column("bride_fathers_id", Kind.ID, lambda c: c.woman.father.id),
    Column("bride_fathers_name", Kind.FULL_NAME, lambda c: c.woman.father.name_or_0(c.woman)),
    Column("bride_mothers_id", Kind.ID, lambda c: c.woman.mother.id),
    Column("bride_mothers_name", Kind.FULL_NAME, lambda c: c.woman.mother.full_name),
    Column("marriage_date", Kind.DATE, lambda c: c.wedding.dotted),
    *empty("", "registration_district_suffix"),
)

VIS_PROCESSING: RecordFormat = {"birth": _BIRTHS, "death": _DEATHS, "marriage": _MARRIAGES}
