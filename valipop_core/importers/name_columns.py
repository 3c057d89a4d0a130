"""Chooses the columns of a list of names, and asks for `--columns` where one that is left unread could matter."""

import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from valipop_core.errors import InputError, ValipopError, quoted, refusal
from valipop_core.importers.name_headings import YEAR, male_in
from valipop_core.importers.name_roles import ListColumn, columns_of, roles_of
from valipop_core.reading.cells import split_rows
from valipop_core.reading.sheets import Sheet, keyword
from valipop_core.reading.totals import says_total

ROLES = ("name", "count", "sex", "year")
_CODES = ("female", "male")
_MOST_SEXES = 3
"""A column with so few values may be a sex in codes that are not known."""
_ONLY_RANKS = "this list has only ranks, which do not say how common a name is. Use one with counts or shares."
SPLIT_BY_SEX = "the column {} seems to be a share of each name's bearers. Give each sex's counts."

Given = Mapping[str, str]
"""One `--columns` option: a heading or a column's number for each role, and any codes for the sexes."""
Roles = dict[ListColumn, str]


class Choice(NamedTuple):
    """The columns of one list. A table may hold several, such as one for each sex or year."""

    name: ListColumn
    counts: ListColumn
    sex: ListColumn | None
    year: ListColumn | None

    @property
    def male(self) -> bool | None:
        """The sex that the headings give to the whole list."""
        return self.name.male if self.counts.male is None else self.counts.male


def columns_given(option: str) -> Given:
    """A heading may itself hold commas."""
    keys = "|".join((*ROLES, *_CODES))
    parts = [re.fullmatch(rf"(?is)\s*({keys})\s*=(.*)", part) for part in re.split(r",(?=\s*\w+\s*=)", option)]
    given = {part[1].lower(): part[2].strip() for part in parts if part}
    if len(given) < len(parts) or "" in (given.get("name"), given.get("count")):
        raise ValipopError(
            f"--columns {quoted(option)} is not like name=Forename,count=Number. "
            f"It takes {', '.join((*ROLES, *_CODES))}, each at most once."
        )
    return given


def choose_columns(table: Sheet, options: Sequence[Given], notes: list[str]) -> list[Choice]:
    """The lists that the options name, or else all that the table plainly holds."""
    roles = roles_of(_with_upper_headings(table, columns_of(table)))
    choices = [choice for given in options or [{}] for choice in _choices(table, _as_given(table, roles, given))]
    read = {column: role for choice in choices for role, column in zip(ROLES, choice, strict=True) if column}
    unread = [column for column in roles if column not in read]
    if not options:
        _refuse_doubtful(table, choices, {column: roles[column] for column in unread})
    said = ", ".join(f"{column} as the {role}" for column, role in read.items())
    notes.append(f"{table.name}: read {said}{'; left out ' * bool(unread)}{', '.join(map(str, unread))}.")
    return choices


def _with_upper_headings(table: Sheet, columns: list[ListColumn]) -> list[ListColumn]:
    """Where headings repeat, the row above may tell them apart: Boys over the first three, Girls over the rest."""
    above = [row.cells for row in split_rows(table.title, table.separator)][-1:]
    labels = {i + 1: cell for cells in above for i, cell in enumerate(cells) if cell}
    tells = len(labels) > 1 and all(male_in(label) is not None or YEAR.search(label) for label in labels.values())
    if not tells or len({column.heading for column in columns}) == len(columns):
        return columns
    over = [next((labels[i] for i in range(column.number, 0, -1) if i in labels), "") for column in columns]
    return [
        replace(column, heading=f"{top} {column.heading}".strip()) for column, top in zip(columns, over, strict=True)
    ]


def _as_given(table: Sheet, roles: Roles, given: Given) -> Roles:
    """A role that the user gives, or leaves empty as in `year=`, goes to no other column."""
    named = {_find(table, list(roles), given[role]): role for role in ROLES if given.get(role)}
    if len(named) < sum(bool(given.get(role)) for role in ROLES):
        raise ValipopError("--columns names one column twice.")
    return {column: named.get(column, "aside" if role in given else role) for column, role in roles.items()}


def _find(table: Sheet, columns: list[ListColumn], wanted: str) -> ListColumn:
    found = (
        [column for column in columns if column.heading == wanted]
        or [column for column in columns if column.heading and keyword(column.heading) == keyword(wanted)]
        or [column for column in columns if str(column.number) == wanted]
    )
    if len(found) != 1:
        cause = f"{'several columns are' if found else 'no column with values is'} called {quoted(wanted)}"
        raise refusal(table.name, table.header.line, f"{cause} in {_shown(table)}. Give a heading or a number from 1.")
    return found[0]


def _choices(table: Sheet, roles: Roles) -> list[Choice]:
    """Each column of counts makes a list, with the nearest names on its left."""
    names, counts = _having(roles, "name", "words"), _without_total(_having(roles, "count", "share", "numbers"))
    names = [column for column in names if not _has_few_labels(column, roles[column])] or names
    if not counts and any(column.has_numbers for column in _having(roles, "aside")):
        raise refusal(table.name, table.header.line, _ONLY_RANKS)
    if not names or not counts:
        cause = f"in {_shown(table)}, no column seems to hold {'counts' if names else 'names'}."
        raise refusal(table.name, table.header.line, f"{cause} Name the headings with --columns name=H,count=H.")

    sexes, years = _having(roles, "sex"), _having(roles, "year")
    sex, year = sexes[0] if sexes else None, years[0] if years else None
    choices = []
    for count in counts:
        on_the_left = [name for name in names if name.number < count.number]
        choices.append(Choice(on_the_left[-1] if on_the_left else names[0], count, sex, year))
    more_names = set(names) - {choice.name for choice in choices}
    if more_names or len(sexes) > 1 or len(years) > 1 or not _differ(choices):
        advice = "Change what is wrong there, and add any sex=H or year=H. Give it once for each list in the table."
        raise _asking(table, choices[0], "it is not clear which column is which", advice)
    return choices


def _having(roles: Roles, *wanted: str) -> list[ListColumn]:
    """The columns of the first of these roles that any has."""
    first = next((role for role in wanted if role in roles.values()), None)
    return [column for column, role in roles.items() if role == first]


def _without_total(counts: list[ListColumn]) -> list[ListColumn]:
    """A column for each sex or year says more than their total. Beside years, a plain Count need not be one."""
    parts = [column for column in counts if column.male is not None or column.year]
    are_totals = all(says_total(column.heading) for column in counts if column not in parts)
    return parts if len(parts) > 1 and (parts[0].male is not None or are_totals) else counts


def _has_few_labels(column: ListColumn, role: str) -> bool:
    """Too few for names: one throughout, or, under a heading that is not known, as few as a sex has."""
    return column.is_constant or (role == "words" and len(column.labels) <= 2 < len(column.texts))


def _differ(choices: list[Choice]) -> bool:
    """Each list is of another sex or year, and if one says its sex or year then all do."""
    labels = {(choice.male, choice.counts.year) for choice in choices}
    return len(labels) == len(choices) and len({(male is None, year is None) for male, year in labels}) == 1


def _refuse_doubtful(table: Sheet, choices: list[Choice], unread: Roles) -> None:
    for column, role in unread.items():
        if role == "share" and column.male is not None and choices[0].male is None and not choices[0].sex:
            raise refusal(table.name, table.header.line, SPLIT_BY_SEX.format(column))
        if role not in ("count", "share") and not column.is_constant and _may_matter(column, role, choices[0]):
            values = ", ".join(map(quoted, sorted(column.labels)[:_MOST_SEXES]))
            cause = f"{column} has values such as {values}, which could change the result"
            own = _reference(table, column)
            advice = f"If it is the sex or the year, also put sex={own} or year={own} there. If not, it is left out."
            raise _asking(table, choices[0], cause, advice)


def _may_matter(column: ListColumn, role: str, choice: Choice) -> bool:
    """It may be another count, a sex or a year, or else it tells apart rows that would be added up."""
    may_be_sex = not choice.sex and len(column.labels) <= _MOST_SEXES
    may_be_year = not choice.year and all(map(YEAR.search, column.labels))
    if role == "numbers" or (role == "words" and (may_be_sex or may_be_year)):
        return True
    keys = [other.texts for other in (choice.name, choice.sex, choice.year) if other]
    rows = {row for row in zip(*keys, column.texts, strict=True) if row[0]}
    return len(rows) > len({row[:-1] for row in rows})


def _asking(table: Sheet, guess: Choice, cause: str, advice: str) -> InputError:
    option = ",".join(
        f"{role}={_reference(table, column)}" for role, column in zip(ROLES, guess, strict=True) if column
    )
    return refusal(
        table.name, table.header.line, f"in {_shown(table)}, {cause}.\nAdd --columns {shlex.quote(option)}\n{advice}"
    )


def _reference(table: Sheet, column: ListColumn) -> str:
    """Its heading, unless that is empty or stands twice."""
    is_own = column.heading and table.header.cells.count(column.heading) == 1 and "=" not in column.heading
    return column.heading if is_own else str(column.number)


def _shown(table: Sheet) -> str:
    what, row = ("header", table.header) if any(table.header.cells) else ("first row", table.rows[0])
    cells = table.separator.replace("\t", ",").join(row.cells)
    return f"the {what} {cells[:500]!r}"
