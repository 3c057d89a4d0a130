"""The VIS_PROCESSING format, with the Java program's headings."""

from collections.abc import Sequence
from typing import Any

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


def _person_and_parents(role: str) -> Sequence[Column[Any]]:
    return (
        Column("uid", Kind.ID, lambda p: p.id),
        said("full_name", f"{role}.full_name"),
        said("sex", f"{role}.sex"),
        Column("fathers_id", Kind.ID, lambda p: p.father.id),
        said("fathers_name", "father.name_or_0"),
        Column("mothers_id", Kind.ID, lambda p: p.mother.id),
        said("mothers_name", "mother.name_or_0"),
    )


_BIRTHS: BirthColumns = (
    *_person_and_parents("child"),
    Column("birth_date", Kind.DATE, lambda p: p.born.dotted, says=EVENT),
    said("birth_address", "child.address"),
    *empty("registration_district_suffix"),
)

_DEATHS: DeathColumns = (
    *_person_and_parents("deceased"),
    Column("spouses_id", Kind.ID, lambda p: p.last_partner.id),
    Column("spouses_names", Kind.FULL_NAME, lambda p: p.last_partner.full_name),
    Column("death_date", Kind.DATE, lambda p: p.died.dotted, says=EVENT),
    said("death_place", "deceased.address"),
    *empty("registration_district_suffix"),
    Column("death_cause_a", Kind.CAUSE, lambda p: p.cause),
)

_MARRIAGES: WeddingColumns = (
    Column("groom_id", Kind.ID, lambda c: c.man.id),
    said("groom_name", "groom.full_name"),
    Column("groom_fathers_id", Kind.ID, lambda c: c.man.father.id),
    said("groom_fathers_name", "groom_father.name_or_0"),
    Column("groom_mothers_id", Kind.ID, lambda c: c.man.mother.id),
    said("groom_mothers_name", "groom_mother.full_name"),
    Column("bride_id", Kind.ID, lambda c: c.woman.id),
    said("bride_name", "bride.full_name"),
    Column("bride_fathers_id", Kind.ID, lambda c: c.woman.father.id),
    said("bride_fathers_name", "bride_father.name_or_0"),
    Column("bride_mothers_id", Kind.ID, lambda c: c.woman.mother.id),
    said("bride_mothers_name", "bride_mother.full_name"),
    Column("marriage_date", Kind.DATE, lambda c: c.wedding.dotted, says=EVENT),
    *empty("", "registration_district_suffix"),
)

VIS_PROCESSING: RecordFormat = {"birth": _BIRTHS, "death": _DEATHS, "marriage": _MARRIAGES}
