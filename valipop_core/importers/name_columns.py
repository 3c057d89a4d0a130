"""Chooses the columns of a list of names, and asks where one that is left unread could matter."""

import shlex
from collections.abc import Sequence
from typing import NamedTuple

from valipop_core.errors import InputError, refusal
from valipop_core.importers.columns import TextColumn, columns_of
from valipop_core.importers.labels import YEAR
from valipop_core.importers.name_roles import COUNTS, Roles, rises_with, roles_of, roles_said_by
from valipop_core.importers.request import values_shown, where_option
from valipop_core.reading.named_columns import Given, columns_named, header_shown, reference_to
from valipop_core.reading.sheets import Sheet
from valipop_core.reading.totals import says_total

ROLES = ("name", "count", "sex", "year")
SPLIT_BY_SEX = "the column {} seems to be a share of each name's bearers. Give each sex's counts."
_MOST_SEXES = 3
"""A column with so few values may be a sex in codes that are not known."""
_ONLY_RANKS = "this list has only ranks or odds (1 in N), and those are no counts. Use one with counts or shares."


class Choice(NamedTuple):
    """The columns of one list. A table may hold several, such as one for each sex or year."""

    name: TextColumn
    counts: TextColumn
    sex: TextColumn | None
    year: TextColumn | None

    @property
    def male(self) -> bool | None:
        """The sex that the headings give to the whole list."""
        return self.name.male if self.counts.male is None else self.counts.male


def may_hold_places(table: Sheet) -> list[TextColumn]:
    """Not the names, among which there may be an India. Under unknown headings, they have the most labels."""
    roles = roles_of(
        [own for own in columns_of(table) if not own.has_numbers or "country" in roles_said_by(own.heading)]
    )
    names = max(_having(roles, "name", "words"), key=lambda column: len(column.labels), default=None)
    return [column for column, role in roles.items() if role in ("country", "words") and column is not names]


def choose_columns(table: Sheet, options: Sequence[Given], around: str, notes: list[str]) -> list[Choice]:
    """The lists that the options name, or else all that the table plainly holds. `around` is its title and name."""
    roles = roles_of(columns_of(table))
    choices = [choice for given in options or [{}] for choice in _choices(table, _as_given(table, roles, given))]
    read = {column: role for choice in choices for role, column in zip(ROLES, choice, strict=True) if column}
    unread = [column for column in roles if column not in read]
    if not options:
        _refuse_doubtful(table, choices, {column: roles[column] for column in unread}, around)
    said = ", ".join(f"{column} as the {role}" for column, role in read.items())
    notes.append(f"{table.name}: read {said}{'; left out ' * bool(unread)}{', '.join(map(str, unread))}.")
    return choices


def _as_given(table: Sheet, roles: Roles, given: Given) -> Roles:
    """A role that the user gives, or leaves empty as in `year=`, goes to no other column."""
    named = columns_named(table, given, ROLES)
    new = {column: named.get(column.index, "aside" if role in given else role) for column, role in roles.items()}
    if any(new[column] == "count" and role == "rank" for column, role in roles.items()):
        raise refusal(table.name, table.header.line, _ONLY_RANKS)
    return new


def _choices(table: Sheet, roles: Roles) -> list[Choice]:
    """Each column of counts makes a list, with the nearest names on its left."""
    names, counts = _having(roles, "name", "words"), _without_total(_having(roles, *COUNTS))
    names = [column for column in names if not _has_few_labels(column, roles[column])] or names
    ranks = _having(roles, "rank")
    if ranks and all(len(ranks) == 1 and rises_with(column, ranks[0]) for column in counts):
        raise refusal(table.name, table.header.line, _ONLY_RANKS)
    if not names or not counts:
        cause = f"in {header_shown(table)}, no column seems to hold {'counts' if names else 'names'}."
        raise refusal(table.name, table.header.line, f"{cause} Name the headings with --columns name=H,count=H.")

    sexes, years = _having(roles, "sex"), _having(roles, "year")
    choices = []
    for count in counts:
        name = next((name for name in reversed(names) if name.index < count.index), names[0])
        choices.append(Choice(name, count, sexes[0] if sexes else None, years[0] if years else None))
    if set(names) - {choice.name for choice in choices} or len(sexes) > 1 or len(years) > 1 or not _differ(choices):
        advice = "Change what is wrong there, and add any sex=H or year=H. Give it once for each list in the table."
        raise _asking(table, choices[:1], "it is not clear which column is which", advice)
    return choices


def _having(roles: Roles, *wanted: str) -> list[TextColumn]:
    """The columns of the first of these roles that any has."""
    first = next((role for role in wanted if role in roles.values()), None)
    return [column for column, role in roles.items() if role == first]


def _without_total(counts: list[TextColumn]) -> list[TextColumn]:
    """A column for each sex or year says more than their total. Beside years, a plain Count need not be one."""
    parts = [column for column in counts if column.male is not None or column.years]
    are_totals = all(says_total(column.heading) for column in counts if column not in parts)
    return parts if len(parts) > 1 and (parts[0].male is not None or are_totals) else counts


def _has_few_labels(column: TextColumn, role: str) -> bool:
    """Too few for names: one throughout, or, under a heading that is not known, as few as a sex has."""
    return column.is_constant or (role == "words" and len(column.labels) <= 2 < len(column.texts))


def _differ(choices: list[Choice]) -> bool:
    """Each list is of another sex or year, and if one says its sex or year then all do."""
    labels = {(choice.male, choice.counts.years) for choice in choices}
    return len(labels) == len(choices) and len({(male is None, year is None) for male, year in labels}) == 1


def _refuse_doubtful(table: Sheet, choices: list[Choice], unread: Roles, around: str) -> None:
    said = roles_said_by(around) | roles_said_by(choices[0].counts.heading)
    if "rank" in said and not said & {*COUNTS} and "rank" not in unread.values():
        raise _asking(
            table, choices, "the numbers may be only ranks or odds, by the title or name", "if they are counts."
        )
    for column, role in unread.items():
        if role == "share" and column.male is not None and choices[0].male is None and not choices[0].sex:
            raise refusal(table.name, table.header.line, SPLIT_BY_SEX.format(column))
        if role not in ("count", "share") and not column.is_constant and _may_matter(column, role, choices[0]):
            own = reference_to(table, column.index)
            advice = (
                f"to leave it out and add up the rows. If it is the sex or the year, also put sex={own} or year={own} "
                f"there.\nTo take only some rows, add instead {where_option(table, column)}"
            )
            raise _asking(table, choices, f"{column} has {values_shown(column.labels)}, which could matter", advice)


def _may_matter(column: TextColumn, role: str, choice: Choice) -> bool:
    """It may be another count, a sex or a year, or else it tells apart rows that would be added up."""
    may_be_sex = not choice.sex and len(column.labels) <= _MOST_SEXES
    may_be_year = not choice.year and all(map(YEAR.search, column.labels))
    if role == "numbers" or (role == "words" and (may_be_sex or may_be_year)):
        return True
    keys = [other.texts for other in (choice.name, choice.sex, choice.year) if other]
    rows = {row for row in zip(*keys, column.texts, strict=True) if row[0]}
    return len(rows) > len({row[:-1] for row in rows})


def _asking(table: Sheet, guesses: list[Choice], cause: str, advice: str) -> InputError:
    options = (
        ",".join(f"{role}={reference_to(table, own.index)}" for role, own in zip(ROLES, guess, strict=True) if own)
        for guess in guesses
    )
    words = shlex.join(word for option in options for word in ("--columns", option))
    return refusal(table.name, table.header.line, f"in {header_shown(table)}, {cause}.\nAdd {words}\n{advice}")
