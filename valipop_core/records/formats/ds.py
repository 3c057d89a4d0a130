"""The DS format, with the Java program's headings."""

# ruff: noqa: RUF001

from valipop_core.numerics.dates import new_year
from valipop_core.records.formats.record_format import Column, CoupleColumns, PersonColumns, RecordFormat, empty
from valipop_core.records.kinds import Kind
from valipop_core.records.subjects import Person
from valipop_core.records.values import When

_REGISTRATION = empty("Registration District Number", "Registration District Suffix", "Entry")


def _birth_on_death_record(deceased: Person) -> When:
    """Scottish death records give it from 1966 on."""
    return deceased.born.only_if(deceased.died.days >= new_year(1966))


_BIRTHS: PersonColumns = (
    Column("Unique Record Identifier", Kind.ID, lambda p: p.id),
    Column("Surname", Kind.SURNAME, lambda p: p.surname),
    Column("Forename", Kind.FORENAME, lambda p: p.forename),
    Column("Sex", Kind.CODE, lambda p: p.sex),
    Column("Year of Registration", Kind.YEAR, lambda p: p.birth_registered.year),
    *_REGISTRATION,
    Column("BirthFamilyGT Year", Kind.YEAR, lambda p: p.born.year),
    Column("Mother’s Maiden Surname", Kind.SURNAME, lambda p: p.mother.surname),
    *empty("Changed Surname", "Changed Forename"),
    Column("BirthFamilyGT Day", Kind.DAY, lambda p: p.born.day),
    Column("BirthFamilyGT Month", Kind.MONTH, lambda p: p.born.month_name),
    Column("BirthFamilyGT Address", Kind.PLACE, lambda p: p.address_on(p.born)),
    Column("Father’s Forename", Kind.FORENAME, lambda p: p.father.forename),
    Column("Father’s Surname", Kind.SURNAME, lambda p: p.father.surname_or_0(p)),
    Column("Father’s Occupation", Kind.OCCUPATION, lambda p: p.father.occupation_on(p.born)),
    Column("Mother’s Forename", Kind.FORENAME, lambda p: p.mother.forename),
    Column("Mother’s Surname", Kind.SURNAME, lambda p: p.mother.surname_or_0(p)),
    *empty("Changed Mothers Maiden Surname"),
    Column("Parents Day of Marriage", Kind.DAY, lambda p: p.parents_wedding.day),
    Column("Parents Month of Marriage", Kind.MONTH, lambda p: p.parents_wedding.month_name),
    Column("Parents Year of Marriage", Kind.YEAR, lambda p: p.parents_wedding.year),
    Column("Parents Place of Marriage", Kind.PLACE, lambda p: p.parents_wedding_place),
    Column("Illegitimate indicator", Kind.CODE, lambda p: p.parents_never_marry, lambda p: p.born_before_any_wedding),
    *empty("Informant", "Informant did not Sign", "Corrected Entry", "Adoption", "Image Quality"),
)

_DEATHS: PersonColumns = (
    Column("Unique Record Identifier", Kind.ID, lambda p: p.id),
    Column("Surname", Kind.SURNAME, lambda p: p.surname),
    Column("Forename", Kind.FORENAME, lambda p: p.forename),
    Column("Sex", Kind.CODE, lambda p: p.sex),
    Column("Year of Registration", Kind.YEAR, lambda p: p.death_registered.year),
    *_REGISTRATION,
    Column("Death Year", Kind.YEAR, lambda p: p.died.year),
    Column("Age at Death", Kind.AGE, lambda p: p.age_at(p.died)),
    Column("Mother’s Maiden Surname", Kind.SURNAME, lambda p: p.mother.surname),
    *empty("Changed Surname", "Changed Forename", "Changed Death Age"),
    Column("Date of BirthFamilyGT", Kind.DATE, lambda p: _birth_on_death_record(p).in_figures()),
    Column("Occupation", Kind.OCCUPATION, lambda p: p.occupation_on(p.died)),
    Column("Marital Status", Kind.CODE, lambda p: p.status_at_death),
    Column("Spouse’s Nam3", Kind.FULL_NAME, lambda p: p.last_spouse.full_name),
    Column("Spouse’s Occupation", Kind.OCCUPATION, lambda p: p.last_spouse.occupation_on(p.died)),
    Column("Death Month", Kind.MONTH, lambda p: p.died.month_name),
    Column("Death Day", Kind.DAY, lambda p: p.died.day),
    Column("Place of Death", Kind.PLACE, lambda p: p.address_on(p.died)),
    Column("Father’s Forename", Kind.FORENAME, lambda p: p.father.forename),
    Column("Father’s Surname", Kind.SURNAME, lambda p: p.father.surname_or_0(p)),
    Column(
        "Father’s Occupation",
        Kind.OCCUPATION,
        lambda p: p.father.occupation_on(p.born),
        lambda p: p.father.occupation_on(p.died),
    ),
    Column("Father Deceased", Kind.CODE, lambda p: p.father.deceased_by(p.died)),
    Column("Mother’s Forename", Kind.FORENAME, lambda p: p.mother.forename),
    Column("Mother’s Surname", Kind.SURNAME, lambda p: p.mother.surname_or_0(p)),
    *empty("Changed Mothers Maiden Surname"),
    Column("Mother Deceased", Kind.CODE, lambda p: p.mother.deceased_by(p.died)),
    Column("Cause of Death", Kind.CAUSE, lambda p: p.cause),
    *empty("Cause of Death", "Cause of Death", "Certifying Doctor", "Corrected Entry", "Image Quality"),
)

_MARRIAGES: CoupleColumns = (
    Column("Unique 'Record' Identifier", Kind.ID, lambda c: c.id),
    Column("Groom Surname", Kind.SURNAME, lambda c: c.man.surname),
    Column("Groom Forename", Kind.FORENAME, lambda c: c.man.forename),
    Column("Bride Surname", Kind.SURNAME, lambda c: c.woman.surname),
    Column("Bride Forename", Kind.FORENAME, lambda c: c.woman.forename),
    Column("Year of Registration", Kind.YEAR, lambda c: c.wedding.year),
    *_REGISTRATION,
    Column("Marriage Year", Kind.YEAR, lambda c: c.wedding.year),
    *empty("Changed Groom Surname", "Changed Groom Forename", "Changed Bride Surname", "Changed Bride Forename"),
    *empty("Groom did not Sign", "Bride did not Sign"),
    Column("Marriage Day", Kind.DAY, lambda c: c.wedding.day),
    Column("Marriage Month", Kind.MONTH, lambda c: c.wedding.month_name),
    *empty("Denomination"),
    Column("Groom’s Address", Kind.PLACE, lambda c: c.man.address_on(c.wedding.eve)),
    Column("Groom Age or Date of BirthFamilyGT", Kind.AGE, lambda c: c.man.age_at(c.wedding)),
    Column("Groom’s Occupation", Kind.OCCUPATION, lambda c: c.man.occupation_on(c.wedding)),
    Column("Groom Marital Status", Kind.CODE, lambda c: c.man.status_before(c)),
    Column("Bride’s Address", Kind.PLACE, lambda c: c.woman.address_on(c.wedding.eve)),
    Column("Bride Age or Date of BirthFamilyGT", Kind.AGE, lambda c: c.woman.age_at(c.wedding)),
    Column("Bride’s Occupation", Kind.OCCUPATION, lambda c: c.woman.occupation_on(c.wedding)),
    Column("Bride marital status", Kind.CODE, lambda c: c.woman.status_before(c)),
    Column("Groom Father’s Forename", Kind.FORENAME, lambda c: c.man.father.forename),
    Column("Groom Father’s Surname", Kind.SURNAME, lambda c: c.man.father.surname_or_0(c.man)),
    Column("Groom Father Deceased", Kind.CODE, lambda c: c.man.father.deceased_by(c.wedding)),
    Column("Groom Mother’s Forename", Kind.FORENAME, lambda c: c.man.mother.forename),
    Column("Groom Mother’s Maiden Surname", Kind.SURNAME, lambda c: c.man.mother.surname),
    Column("Groom mother Deceased", Kind.CODE, lambda c: c.man.mother.deceased_by(c.wedding)),
    Column("Groom Father Occupation", Kind.OCCUPATION, lambda c: c.man.father.occupation_on(c.wedding)),
    Column("Bride Father’s Forename", Kind.FORENAME, lambda c: c.woman.father.forename),
    Column("Bride Father’s Surname", Kind.SURNAME, lambda c: c.woman.father.surname_or_0(c.woman)),
    Column("Bride Father Deceased", Kind.CODE, lambda c: c.woman.father.deceased_by(c.wedding)),
    Column("Bride Mother’s Forename", Kind.FORENAME, lambda c: c.woman.mother.forename),
    Column("Bride Mother’s Maiden Surname", Kind.SURNAME, lambda c: c.woman.mother.surname),
    Column("Bride Mother Deceased", Kind.CODE, lambda c: c.woman.mother.deceased_by(c.wedding)),
    Column("Bride Father Occupation", Kind.OCCUPATION, lambda c: c.woman.father.occupation_on(c.wedding)),
    *empty("Corrected Entry", "Image Quality"),
)

DS: RecordFormat = {"birth": _BIRTHS, "death": _DEATHS, "marriage": _MARRIAGES}
