"""The DS format, with the Java program's headings."""

# ruff: noqa: RUF001

from valipop_core.numerics.dates import new_year
from valipop_core.records.events import Death
from valipop_core.records.formats.record_format import (
    EVENT,
    BirthColumns,
    Column,
    DeathColumns,
    RecordFormat,
    WeddingColumns,
    empty,
    said,
)
from valipop_core.records.kinds import Kind
from valipop_core.records.values import When

_REGISTRATION = empty("Registration District Number", "Registration District Suffix", "Entry")


def _birth_on_death_record(deceased: Death) -> When:
    """Scottish death records give it from 1966 on."""
    return deceased.stated_birth.only_if(deceased.died.days >= new_year(1966))


_BIRTHS: BirthColumns = (
    Column("Unique Record Identifier", Kind.ID, lambda p: p.id),
    said("Surname", "child.surname"),
    said("Forename", "child.forename"),
    said("Sex", "child.sex"),
    Column("Year of Registration", Kind.YEAR, lambda p: p.birth_registered.year),
    *_REGISTRATION,
    Column("BirthFamilyGT Year", Kind.YEAR, lambda p: p.born.year, says=EVENT),
    said("Mother’s Maiden Surname", "mother.surname"),
    *empty("Changed Surname", "Changed Forename"),
    Column("BirthFamilyGT Day", Kind.DAY, lambda p: p.born.day),
    Column("BirthFamilyGT Month", Kind.MONTH, lambda p: p.born.month_name),
    said("BirthFamilyGT Address", "child.address"),
    said("Father’s Forename", "father.forename"),
    said("Father’s Surname", "father.surname_or_0"),
    said("Father’s Occupation", "father.occupation"),
    said("Mother’s Forename", "mother.forename"),
    said("Mother’s Surname", "mother.married_surname_or_0"),
    *empty("Changed Mothers Maiden Surname"),
    Column("Parents Day of Marriage", Kind.DAY, lambda p: p.stated_wedding.day),
    Column("Parents Month of Marriage", Kind.MONTH, lambda p: p.stated_wedding.month_name),
    Column("Parents Year of Marriage", Kind.YEAR, lambda p: p.stated_wedding.year),
    Column("Parents Place of Marriage", Kind.PLACE, lambda p: p.parents_wedding_place),
    Column("Illegitimate indicator", Kind.CODE, lambda p: p.parents_never_marry, lambda p: p.born_before_any_wedding),
    *empty("Informant", "Informant did not Sign", "Corrected Entry", "Adoption", "Image Quality"),
)

_DEATHS: DeathColumns = (
    Column("Unique Record Identifier", Kind.ID, lambda p: p.id),
    said("Surname", "deceased.surname"),
    said("Forename", "deceased.forename"),
    said("Sex", "deceased.sex"),
    Column("Year of Registration", Kind.YEAR, lambda p: p.death_registered.year),
    *_REGISTRATION,
    Column("Death Year", Kind.YEAR, lambda p: p.died.year, says=EVENT),
    said("Age at Death", "deceased.age"),
    said("Mother’s Maiden Surname", "mother.surname"),
    *empty("Changed Surname", "Changed Forename", "Changed Death Age"),
    Column("Date of BirthFamilyGT", Kind.DATE, lambda p: _birth_on_death_record(p).in_figures()),
    said("Occupation", "deceased.occupation"),
    Column("Marital Status", Kind.CONDITION, lambda p: p.status, says=("deceased", "status")),
    said("Spouse’s Nam3", "spouse.full_name"),
    said("Spouse’s Occupation", "spouse.occupation"),
    Column("Death Month", Kind.MONTH, lambda p: p.died.month_name),
    Column("Death Day", Kind.DAY, lambda p: p.died.day),
    said("Place of Death", "deceased.address"),
    said("Father’s Forename", "father.forename"),
    said("Father’s Surname", "father.surname_or_0"),
    Column(
        "Father’s Occupation",
        Kind.OCCUPATION,
        lambda p: p.mentions["father"].person.occupation_on(p.born),
        lambda p: p.mentions["father"].occupation,
        says=("father", "occupation"),
    ),
    said("Father Deceased", "father.deceased"),
    said("Mother’s Forename", "mother.forename"),
    said("Mother’s Surname", "mother.married_surname_or_0"),
    *empty("Changed Mothers Maiden Surname"),
    said("Mother Deceased", "mother.deceased"),
    Column("Cause of Death", Kind.CAUSE, lambda p: p.cause),
    *empty("Cause of Death", "Cause of Death", "Certifying Doctor", "Corrected Entry", "Image Quality"),
)

_MARRIAGES: WeddingColumns = (
    Column("Unique 'Record' Identifier", Kind.ID, lambda c: c.id),
    said("Groom Surname", "groom.surname"),
    said("Groom Forename", "groom.forename"),
    said("Bride Surname", "bride.surname"),
    said("Bride Forename", "bride.forename"),
    Column("Year of Registration", Kind.YEAR, lambda c: c.wedding.year),
    *_REGISTRATION,
    Column("Marriage Year", Kind.YEAR, lambda c: c.wedding.year, says=EVENT),
    *empty("Changed Groom Surname", "Changed Groom Forename", "Changed Bride Surname", "Changed Bride Forename"),
    *empty("Groom did not Sign", "Bride did not Sign"),
    Column("Marriage Day", Kind.DAY, lambda c: c.wedding.day),
    Column("Marriage Month", Kind.MONTH, lambda c: c.wedding.month_name),
    *empty("Denomination"),
    said("Groom’s Address", "groom.address"),
    said("Groom Age or Date of BirthFamilyGT", "groom.age"),
    said("Groom’s Occupation", "groom.occupation"),
    Column("Groom Marital Status", Kind.CONDITION, lambda c: c.status_of(c.man), says=("groom", "status")),
    said("Bride’s Address", "bride.address"),
    said("Bride Age or Date of BirthFamilyGT", "bride.age"),
    said("Bride’s Occupation", "bride.occupation"),
    Column("Bride marital status", Kind.CONDITION, lambda c: c.status_of(c.woman), says=("bride", "status")),
    said("Groom Father’s Forename", "groom_father.forename"),
    said("Groom Father’s Surname", "groom_father.surname_or_0"),
    said("Groom Father Deceased", "groom_father.deceased"),
    said("Groom Mother’s Forename", "groom_mother.forename"),
    said("Groom Mother’s Maiden Surname", "groom_mother.surname"),
    said("Groom mother Deceased", "groom_mother.deceased"),
    said("Groom Father Occupation", "groom_father.occupation"),
    said("Bride Father’s Forename", "bride_father.forename"),
    said("Bride Father’s Surname", "bride_father.surname_or_0"),
    said("Bride Father Deceased", "bride_father.deceased"),
    said("Bride Mother’s Forename", "bride_mother.forename"),
    said("Bride Mother’s Maiden Surname", "bride_mother.surname"),
    said("Bride Mother Deceased", "bride_mother.deceased"),
    said("Bride Father Occupation", "bride_father.occupation"),
    *empty("Corrected Entry", "Image Quality"),
)

DS: RecordFormat = {"birth": _BIRTHS, "death": _DEATHS, "marriage": _MARRIAGES}
