"""Which column of a transcript is which."""

import re
from collections.abc import Sequence
from pathlib import Path

from valipop_core.errors import refusal
from valipop_core.limits import MAX_TRANSCRIPT_BYTES
from valipop_core.reading.cells import Row
from valipop_core.reading.named_columns import columns_given, columns_named, header_shown
from valipop_core.reading.sheets import Sheet, first_row_where, keyword, sheet_below
from valipop_core.reading.text import read_lines

HEADINGS = {
    "year": "(census)?year",
    "piece": "piece(no|number)?|book|ed|enumerationdistrict",
    "household": "(household|hh|schedule|sched|dwelling|family)(id|no|number)?|noofschedule|serial",
    "parish": "(civil)?parish(name)?|township",
    "address": "address|street|(houseor)?streetname|abode",
    "surname": "(sur|last|family)name",
    "forename": "(fore|first|given|christian)names?",
    "name": "(full)?name(andsurname)?",
    "relation": "(rel|relat|relation|relationship)(to(the)?head(of.*)?)?",
    "condition": "cond|condition(astomarriage)?|mar(ital|riage)?(status|condition)|marital|status",
    "sex": "sex|gender",
    "age": "age(inyears|years|lastbirthday)?",
    "male_age": "age(of)?(m|males?)|(m|males?)age",
    "female_age": "age(of)?(f|females?)|(f|females?)age",
    "age_unit": "ageunits?",
    "occupation": "occ|(rank)?(profession(or)?)?occupation|profession|trade",
    "birth_county": "birthcounty|countyofbirth|countyborn",
    "birthplace": "birth(place|parish)|(place|parish)ofbirth|whereborn",
}
"""Each role, and what its column may be called, without its letter case, spaces and punctuation."""

_EXAMPLE = "age=HEADING,surname=HEADING"
_OF_PEOPLE = ("surname", "forename", "name", "relation", "occupation")


def read_census_table(path: Path, sheet: str | None, options: Sequence[str]) -> tuple[Sheet, dict[str, int]]:
    """The table, and the column of each role that it has. `options` are those of `--columns`."""
    given = columns_given(",".join(options), list(HEADINGS), _EXAMPLE) if options else {}
    named = {keyword(heading) for heading in given.values() if heading and not heading.isdecimal()}

    def is_header(row: Row) -> bool:
        known = sum(bool(_role_of(cell)) or keyword(cell) in named for cell in row.cells)
        return known >= 3 and 4 * known >= min(len(row.cells), 20)

    lines = read_lines(path, str(path), MAX_TRANSCRIPT_BYTES, sheet)
    found = first_row_where(lines, is_header)
    if not found and given:
        found = first_row_where(lines, lambda row: len(row.cells) >= max(3, len(given)))
    if not found:
        cause = "this is no census: no header has columns such as household, surname, forename, sex and age."
        raise refusal(str(path), None, f"{cause} If it is one, name its columns with --columns {_EXAMPLE}")
    table = sheet_below(lines, str(path), *found)
    columns = {role: column for column, role in columns_named(table, given, list(HEADINGS)).items()}
    for column, heading in enumerate(table.header.cells):
        if (role := _role_of(heading)) and role not in given and column not in columns.values():
            columns.setdefault(role, column)
    _check(table, columns)
    return table, columns


def _role_of(heading: str) -> str | None:
    return next((role for role, words in HEADINGS.items() if re.fullmatch(words, keyword(heading))), None)


def _check(table: Sheet, columns: dict[str, int]) -> None:
    """A register of burials has names and ages too, but no households."""
    for roles in (("age", "male_age", "female_age"), ("household", "relation"), _OF_PEOPLE):
        if not columns.keys() & set(roles):
            cause = f"this seems to be no census: {header_shown(table)} has no {' or '.join(roles)}."
            raise refusal(
                table.name, table.header.line, f"{cause} If it has, name it with --columns {roles[0]}=HEADING"
            )
