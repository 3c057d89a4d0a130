"""The VIS_PROCESSING format, with the Java program's headings."""

from valipop_core.export.record_format import CoupleFields, PersonFields, RecordFormat, empty

_PERSON_AND_PARENTS: PersonFields = (
    ("uid", lambda p: p.id),
    ("full_name", lambda p: p.full_name),
    ("sex", lambda p: p.sex),
    ("fathers_id", lambda p: p.father.id),
    ("fathers_name", lambda p: p.father.name_or_0(p)),
    ("mothers_id", lambda p: p.mother.id),
    ("mothers_name", lambda p: p.mother.name_or_0(p)),
)

_BIRTHS: PersonFields = (
    *_PERSON_AND_PARENTS,
    ("birth_date", lambda p: p.born.dotted),
    ("birth_address", lambda p: p.address_on(p.born)),
    *empty("registration_district_suffix"),
)

_DEATHS: PersonFields = (
    *_PERSON_AND_PARENTS,
    ("spouses_id", lambda p: p.last_partner.id),
    ("spouses_names", lambda p: p.last_partner.full_name),
    ("death_date", lambda p: p.died.dotted),
    ("death_place", lambda p: p.address_on(p.died)),
    *empty("registration_district_suffix"),
    ("death_cause_a", lambda p: p.cause),
)

_MARRIAGES: CoupleFields = (
    ("groom_id", lambda c: c.man.id),
    ("groom_name", lambda c: c.man.full_name),
    ("groom_fathers_id", lambda c: c.man.father.id),
    ("groom_fathers_name", lambda c: c.man.father.name_or_0(c.man)),
    ("groom_mothers_id", lambda c: c.man.mother.id),
    ("groom_mothers_name", lambda c: c.man.mother.full_name),
    ("bride_id", lambda c: c.woman.id),
    ("bride_name", lambda c: c.woman.full_name),
    ("bride_fathers_id", lambda c: c.woman.father.id),
    ("bride_fathers_name", lambda c: c.woman.father.name_or_0(c.woman)),
    ("bride_mothers_id", lambda c: c.woman.mother.id),
    ("bride_mothers_name", lambda c: c.woman.mother.full_name),
    ("marriage_date", lambda c: c.wedding.dotted),
    *empty("", "registration_district_suffix"),
)

VIS_PROCESSING = RecordFormat(_BIRTHS, _DEATHS, _MARRIAGES)
