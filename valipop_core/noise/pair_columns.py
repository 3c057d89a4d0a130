"""Which columns of a table of true pairs are which, by the headings that linkage tools write."""

import re
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from valipop_core.errors import InputError, quoted, refusal
from valipop_core.log import log
from valipop_core.reading.cells import Row
from valipop_core.reading.named_columns import Given, columns_given, columns_named, header_shown
from valipop_core.reading.sheets import Sheet, first_row_where, keyword, sheet_below
from valipop_core.reading.text import read_lines

BIRTH_YEAR, MIDDLE_NAME = "birth_year", "middle_name"
NAME_FIELDS = ("forename", "surname")

_HEADINGS = {
    "forename": "(fore|first|given|christian|f)names?|namefi?rst",
    MIDDLE_NAME: "middle(names?|initials?)?|m(id)?name|namemid(dle)?",
    "surname": "(sur|last|family|l)name|namelast",
    BIRTH_YEAR: "birth(year|yr|date)|(year|date)ofbirth|yob|dob|byear",
    "cluster": "cluster(id)?|(entity|ent|person|individual|true|group)id|entity|recid",
}
_SIDE = "[ablrxy]|left|right|[lr]table|(df|rec|record)?[0-9]+"
_MATCH = re.compile(
    "(is|true|clerical)?(match(es|ed)?|link|duplicate|same(person|entity)?)(status|label|score|probability|flag)?"
    "|label|(ground)?truth|gold|ytrue"
)
_FIELDS = (*NAME_FIELDS, BIRTH_YEAR)
_WITH_MIDDLE = (*_FIELDS, MIDDLE_NAME)
_ROLES = (*(f"{field}{side}" for field in _WITH_MIDDLE for side in ("_a", "_b", "")), "match", "cluster")
_EXAMPLE = "surname_a=H,surname_b=H"


class PairColumns(NamedTuple):
    """Each field has two columns in a table of pairs, and one in a table of records in clusters."""

    fields: dict[str, list[int]]
    matches: list[int]
    """Those that may say whether a row is a true pair."""
    clusters: list[list[int]]
    """Those that may say who a record is of: one column, or one for each side."""
    given: Given


def read_pair_table(path: Path, sheet: str | None, options: Sequence[str]) -> tuple[Sheet, PairColumns]:
    given = columns_given(",".join(options), (*_ROLES, "yes"), _EXAMPLE) if options else {}
    named = {keyword(given[role]) for role in _ROLES if given.get(role)}

    def known_in(row: Row) -> int:
        return sum(bool(_field_headed(cell)) or (keyword(cell) in named and not cell.isdecimal()) for cell in row.cells)

    # A title may mention one heading, so a row with two comes first.
    lines = read_lines(path, str(path), sheet=sheet)
    found = first_row_where(lines, lambda row: known_in(row) > 1) or first_row_where(
        lines, lambda row: known_in(row) > 0
    )
    if not found and given:
        found = first_row_where(lines, lambda row: len(row.cells) >= max(2, len(named)))
    if not found:
        due = ", ".join(f"{field}_a and {field}_b" for field in _FIELDS)
        raise refusal(
            str(path), None, f"there is no header with any of the columns {due}. Name yours with --columns {_EXAMPLE}"
        )
    table = sheet_below(lines, str(path), *found)
    return table, _pair_columns(table, given)


def _field_headed(heading: str) -> tuple[str, str, bool] | None:
    """The field, the word for it, and whether the heading names a side."""
    for field, words in _HEADINGS.items():
        if found := re.fullmatch(f"(?:{_SIDE})??(?P<word>{words})(?:{_SIDE})?", keyword(heading)):
            return field, found["word"], found["word"] != found[0]
    return None


def _pair_columns(table: Sheet, given: Given) -> PairColumns:
    named = {role: column for column, role in columns_named(table, given, _ROLES).items()}
    headings = {i: heading for i, heading in enumerate(table.header.cells) if i not in named.values()}
    by_word: dict[str, dict[str, dict[int, bool]]] = defaultdict(lambda: defaultdict(dict))
    for i, heading in headings.items():
        if found := _field_headed(heading):
            by_word[found[0]][found[1]][i] = found[2]
    fields = {}
    for field in _WITH_MIDDLE:
        roles = [role for role in (f"{field}_a", f"{field}_b", field) if role in given]
        candidates = [_sides(own) for own in by_word[field].values()]
        if roles:
            own = [named[role] for role in roles if role in named]
            candidates = [own + [i for other in candidates for i in other if len(own) == 1 and field not in given]]
        if columns := max(candidates, key=lambda columns: len(columns) == 2, default=[]):
            fields[field] = columns
    middle = fields.pop(MIDDLE_NAME, [])
    _check_sides(table, fields)
    if len(middle) == max(map(len, fields.values())):
        fields[MIDDLE_NAME] = middle
    elif middle:
        log.warning("Middle names are left out: they need a column for each side, as the other fields have.")
    matches = [i for i, heading in headings.items() if _MATCH.fullmatch(keyword(heading))]
    clusters = [_sides(own) for own in by_word["cluster"].values()]
    if "match" in given:
        matches, clusters = [named["match"]] if "match" in named else [], []
    if "cluster" in given:
        clusters = [[named["cluster"]]] if "cluster" in named else []
    return PairColumns(fields, matches, clusters, given)


def _sides(has_side: dict[int, bool]) -> list[int]:
    """One side may be bare, as in `surname` and `surname_right`. A bare one beside two others is a third thing."""
    return [i for i in has_side if has_side[i] or len(has_side) < 3]


def _check_sides(table: Sheet, fields: dict[str, list[int]]) -> None:
    if not fields:
        raise asking_for_columns(table, "no column seems to hold names or birth years")
    for field, columns in fields.items():
        if len(columns) > 2 or len(columns) < max(map(len, fields.values())) == 2:
            shown = ", ".join(quoted(table.header.cells[i]) for i in columns)
            advice = f"Name two with --columns {field}_a=H,{field}_b=H, or none with --columns {field}="
            raise refusal(
                table.name, table.header.line, f"the {field} needs a column for each side, but has {shown}. {advice}"
            )


def asking_for_columns(table: Sheet, cause: str) -> InputError:
    advice = f"Name the two sides with --columns {_EXAMPLE}, or one record's with --columns surname=H,cluster=H"
    return refusal(table.name, table.header.line, f"in {header_shown(table)}, {cause}. {advice}")
