"""The DS format, with the Java program's headings."""

# ruff: noqa: RUF001

from valipop_core.export.fields import Person
from valipop_core.export.record_format import CoupleFields, PersonFields, RecordFormat, empty
from valipop_core.export.values import Giveaway, When
from valipop_core.foundation.dates import new_year

_REGISTRATION = empty("Registration District Number", "Registration District Suffix", "Entry")


def _birth_on_death_record(deceased: Person) -> When:
    """Scottish death records give it from 1966 on."""
    return deceased.born.only_if(deceased.died.days >= new_year(1966))


_BIRTHS: PersonFields = (
    ("Unique Record Identifier", lambda p: p.id),
    ("Surname", lambda p: p.surname),
    ("Forename", lambda p: p.forename),
    ("Sex", lambda p: p.sex),
    ("Year of Registration", lambda p: p.birth_registered.year),
    *_REGISTRATION,
    ("BirthFamilyGT Year", lambda p: p.born.year),
    ("Mother’s Maiden Surname", lambda p: p.mother.surname),
    *empty("Changed Surname", "Changed Forename"),
    ("BirthFamilyGT Day", lambda p: p.born.day),
    ("BirthFamilyGT Month", lambda p: p.born.month_name),
    ("BirthFamilyGT Address", lambda p: p.address_on(p.born)),
    ("Father’s Forename", lambda p: p.father.forename),
    ("Father’s Surname", lambda p: p.father.surname_or_0(p)),
    ("Father’s Occupation", lambda p: p.father.occupation_on(p.born)),
    ("Mother’s Forename", lambda p: p.mother.forename),
    ("Mother’s Surname", lambda p: p.mother.surname_or_0(p)),
    *empty("Changed Mothers Maiden Surname"),
    ("Parents Day of Marriage", lambda p: p.parents_wedding.day),
    ("Parents Month of Marriage", lambda p: p.parents_wedding.month_name),
    ("Parents Year of Marriage", lambda p: p.parents_wedding.year),
    ("Parents Place of Marriage", lambda p: p.parents_wedding_place),
    ("Illegitimate indicator", lambda p: p.illegitimate),
    *empty("Informant", "Informant did not Sign", "Corrected Entry", "Adoption", "Image Quality"),
)

_DEATHS: PersonFields = (
    ("Unique Record Identifier", lambda p: p.id),
    ("Surname", lambda p: p.surname),
    ("Forename", lambda p: p.forename),
    ("Sex", lambda p: p.sex),
    ("Year of Registration", lambda p: p.death_registered.year),
    *_REGISTRATION,
    ("Death Year", lambda p: p.died.year),
    ("Age at Death", lambda p: p.age_at(p.died)),
    ("Mother’s Maiden Surname", lambda p: p.mother.surname),
    *empty("Changed Surname", "Changed Forename", "Changed Death Age"),
    ("Date of BirthFamilyGT", lambda p: _birth_on_death_record(p).in_figures()),
    ("Occupation", lambda p: p.occupation_on(p.died)),
    ("Marital Status", lambda p: p.status_at_death),
    ("Spouse’s Nam3", lambda p: p.last_spouse.full_name),
    ("Spouse’s Occupation", lambda p: p.last_spouse.occupation_on(p.died)),
    ("Death Month", lambda p: p.died.month_name),
    ("Death Day", lambda p: p.died.day),
    ("Place of Death", lambda p: p.address_on(p.died)),
    ("Father’s Forename", lambda p: p.father.forename),
    ("Father’s Surname", lambda p: p.father.surname_or_0(p)),
    ("Father’s Occupation", lambda p: Giveaway(p.father.occupation_on(p.born), p.father.occupation_on(p.died))),
    ("Father Deceased", lambda p: p.father.deceased_by(p.died)),
    ("Mother’s Forename", lambda p: p.mother.forename),
    ("Mother’s Surname", lambda p: p.mother.surname_or_0(p)),
    *empty("Changed Mothers Maiden Surname"),
    ("Mother Deceased", lambda p: p.mother.deceased_by(p.died)),
    ("Cause of Death", lambda p: p.cause),
    *empty("Cause of Death", "Cause of Death", "Certifying Doctor", "Corrected Entry", "Image Quality"),
)

_MARRIAGES: CoupleFields = (
    ("Unique 'Record' Identifier", lambda c: c.id),
    ("Groom Surname", lambda c: c.man.surname),
    ("Groom Forename", lambda c: c.man.forename),
    ("Bride Surname", lambda c: c.woman.surname),
    ("Bride Forename", lambda c: c.woman.forename),
    ("Year of Registration", lambda c: c.wedding.year),
    *_REGISTRATION,
    ("Marriage Year", lambda c: c.wedding.year),
    *empty("Changed Groom Surname", "Changed Groom Forename", "Changed Bride Surname", "Changed Bride Forename"),
    *empty("Groom did not Sign", "Bride did not Sign"),
    ("Marriage Day", lambda c: c.wedding.day),
    ("Marriage Month", lambda c: c.wedding.month_name),
    *empty("Denomination"),
    ("Groom’s Address", lambda c: c.man.address_on(c.wedding.eve)),
    ("Groom Age or Date of BirthFamilyGT", lambda c: c.man.age_at(c.wedding)),
    ("Groom’s Occupation", lambda c: c.man.occupation_on(c.wedding)),
    ("Groom Marital Status", lambda c: c.man.status_before(c)),
    ("Bride’s Address", lambda c: c.woman.address_on(c.wedding.eve)),
    ("Bride Age or Date of BirthFamilyGT", lambda c: c.woman.age_at(c.wedding)),
    ("Bride’s Occupation", lambda c: c.woman.occupation_on(c.wedding)),
    ("Bride marital status", lambda c: c.woman.status_before(c)),
    ("Groom Father’s Forename", lambda c: c.man.father.forename),
    ("Groom Father’s Surname", lambda c: c.man.father.surname_or_0(c.man)),
    ("Groom Father Deceased", lambda c: c.man.father.deceased_by(c.wedding)),
    ("Groom Mother’s Forename", lambda c: c.man.mother.forename),
    ("Groom Mother’s Maiden Surname", lambda c: c.man.mother.surname),
    ("Groom mother Deceased", lambda c: c.man.mother.deceased_by(c.wedding)),
    ("Groom Father Occupation", lambda c: c.man.father.occupation_on(c.wedding)),
    ("Bride Father’s Forename", lambda c: c.woman.father.forename),
    ("Bride Father’s Surname", lambda c: c.woman.father.surname_or_0(c.woman)),
    ("Bride Father Deceased", lambda c: c.woman.father.deceased_by(c.wedding)),
    ("Bride Mother’s Forename", lambda c: c.woman.mother.forename),
    ("Bride Mother’s Maiden Surname", lambda c: c.woman.mother.surname),
    ("Bride Mother Deceased", lambda c: c.woman.mother.deceased_by(c.wedding)),
    ("Bride Father Occupation", lambda c: c.woman.father.occupation_on(c.wedding)),
    *empty("Corrected Entry", "Image Quality"),
)

DS = RecordFormat(_BIRTHS, _DEATHS, _MARRIAGES)
