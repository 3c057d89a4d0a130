"""The mentions in a file of records, as they stand written there, whatever its format."""

import pyarrow as pa
import pyarrow.compute as pc

from valipop_core.records.census import CENSUS
from valipop_core.records.formats.record_format import EVENT
from valipop_core.records.kinds import ROLES
from valipop_core.records.values import forenames_and_surname
from valipop_core.records.vital import FORMATS

PARTS = ("forename", "surname", "sex", "year", "age", "occupation", "place")
_SEX_OF = {"groom": "M", "father": "M", "bride": "F", "mother": "F"}


def written_mentions(file_kind: str, record_format: str, records: pa.Table) -> dict[str, pa.Table]:
    """For each role, a row for each record with the PARTS as text. What the format does not give is null.

    `file_kind` is one of the keys of ROLES. All who are named on a birth or a death have its address as their place.
    """
    said: dict[str, dict[str, pa.Array]] = {role: {} for role in (*ROLES[file_kind], EVENT[0])}
    for column in CENSUS if file_kind == "census" else FORMATS[record_format][file_kind]:
        if column.says:
            role, part = column.says
            said[role].setdefault(part, records[column.heading].combine_chunks().cast(pa.string()))
    year = _year_in(said[EVENT[0]][EVENT[1]]) if said[EVENT[0]] else None
    found: dict[str, dict[str, pa.Array | str | None]] = {}
    for role in ROLES[file_kind]:
        whose, _, tie = role.rpartition("_")
        subject = {} if role in ("groom", "bride") else found.get(whose or ROLES[file_kind][0], {})
        found[role] = {
            "sex": _SEX_OF.get(tie) or _other_sex(subject.get("sex")),
            "year": year,
            "age": "0" if role == "child" else None,
            "place": said[role].get("parish", said[role].get("address", None if whose else subject.get("place"))),
            **said[role],
            **_names(said[role], subject.get("surname")),
        }
    return {role: _table(parts, len(records)) for role, parts in found.items()}


def _names(said: dict[str, pa.Array], subjects_surname: pa.Array | None) -> dict[str, pa.Array | None]:
    forename, surname = said.get("forename"), said.get("surname", said.get("surname_or_0"))
    if (full := said.get("full_name", said.get("name_or_0"))) is not None:
        forename, surname = forenames_and_surname(full)
    if surname is not None and subjects_surname is not None:
        surname = pc.if_else(pc.equal(surname, "0"), subjects_surname, surname)
    return {"forename": forename, "surname": surname}


def _other_sex(sex: pa.Array | None) -> pa.Array | None:
    return None if sex is None else pc.if_else(pc.equal(sex, "M"), "F", "M")


def _year_in(dates: pa.Array) -> pa.Array:
    """Of 1880, 1880-01-31 or 31.JANUARY.1880."""
    return pc.replace_substring_regex(dates, r"-.*|.*\.", "")


def _table(parts: dict[str, pa.Array | str | None], rows: int) -> pa.Table:
    values = (parts.get(part) for part in PARTS)
    columns = [each if isinstance(each, pa.Array) else pa.repeat(pa.scalar(each, pa.string()), rows) for each in values]
    return pa.table(columns, PARTS)
