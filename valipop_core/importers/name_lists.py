"""Reads the rows of a frequency list of names, with a note for each kind of row that it leaves out."""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from valipop_core.errors import Fault, InputError, first_few, quoted, refusal
from valipop_core.importers import published
from valipop_core.importers.name_columns import ROLES, SPLIT_BY_SEX, Choice, Given, choose_columns
from valipop_core.importers.name_headings import (
    NAME_OR_TOTAL,
    WITHHELD,
    is_no_name,
    is_the_rest,
    roles_said_by,
    sexes_of,
)
from valipop_core.importers.name_roles import ListColumn
from valipop_core.importers.name_tables import read_name_table
from valipop_core.importers.spans import Years, years_in
from valipop_core.reading.numerals import read_numbers
from valipop_core.reading.sheets import Sheet

_ROWS_NAMED = 10


class Bearers(NamedTuple):
    """One row of a list: how many have this name. The sex and the years are None where the list gives none."""

    line: int
    name: str
    frequency: float
    male: bool | None
    years: Years | None


@dataclass(frozen=True)
class NameList:
    """A published list of names, with how common each is."""

    heading: str
    """Of the names' column."""
    title: str
    rows: list[Bearers]


LeftOut = dict[str, dict[int, str]]
"""For each reason, the label on each line that it applies to."""


def read_name_list(path: Path, sheet: str | None, options: Sequence[Given], notes: list[str]) -> NameList:
    """`sheet` and `options` are the user's `--sheet` and `--columns`."""
    headings = [given[role] for given in options for role in ROLES if given.get(role)]
    table = read_name_table(path, sheet, headings, notes)
    choices = choose_columns(table, options, notes)
    left_out: LeftOut = defaultdict(dict)
    lists = []
    for choice in choices:
        kept = _rows_with_names(table, choice, left_out)
        lines, names = [table.rows[i].line for i in kept], [choice.name.texts[i] for i in kept]
        frequencies = _frequencies(table, choice, kept, may_be_empty=_shares_its_names(choice, choices))
        sexes, years = _sexes(table, choice, kept, options, notes), _years(table, choice, kept, choices)
        lists.append(list(map(Bearers, lines, names, frequencies, sexes, years)))
    _refuse_split_by_sex(table, choices, lists)
    rows = _without_totals(_counted([row for rows in lists for row in rows], left_out), left_out)
    notes += [_note(table.name, why, labels) for why, labels in left_out.items()]
    return NameList(choices[0].name.heading, " ".join([sheet or "", *table.title]), rows)


def _shares_its_names(choice: Choice, choices: list[Choice]) -> bool:
    """As the columns of girls and boys do beside one column of names, where an empty cell means none."""
    return sum(other.name is choice.name for other in choices) > 1


def _rows_with_names(table: Sheet, choice: Choice, left_out: LeftOut) -> list[int]:
    no_names = set(filter(is_no_name, choice.name.labels))
    groups = [(column, set(filter(is_the_rest, column.labels))) for column in (choice.sex, choice.year) if column]
    kept = []
    for i, (row, name, count) in enumerate(zip(table.rows, choice.name.texts, choice.counts.texts, strict=True)):
        if name.startswith("#") or (count and not name and not is_the_rest(row.cells[0])):
            raise refusal(table.name, row.line, f"{quoted(name)} is not a name. Mend or delete the row.")
        if name in no_names or (not name and (count or not any(map(str.isdecimal, row.cells)))):
            left_out["with no name"][row.line] = name or next(filter(None, row.cells))
        elif label := next((column.texts[i] for column, rest in groups if column.texts[i] in rest), None):
            left_out["of no one sex or year"][row.line] = f"{name}, {label}"
        elif name:  # Otherwise this list is shorter than the one beside it.
            kept.append(i)
    return kept


def _frequencies(table: Sheet, choice: Choice, kept: list[int], may_be_empty: bool) -> list[float]:
    """A count that the publisher withheld is NaN."""
    texts = [choice.counts.texts[i] or "0" * may_be_empty for i in kept]
    whole = "share" not in roles_said_by(choice.counts.heading)
    values = read_numbers(texts, whole, commas_likely=table.separator == ";")
    if wrong := [i for i in np.flatnonzero(~(values >= 0)) if not WITHHELD.fullmatch(texts[i])]:
        causes = ((kept[i], f"in {choice.counts}, {published.why_unusable(texts[i], values[i])}") for i in wrong)
        raise InputError(first_few((Fault(table.name, table.rows[i].line, cause) for i, cause in causes), len(wrong)))
    return list(values.tolist())


def _sexes(
    table: Sheet, choice: Choice, kept: list[int], options: Sequence[Given], notes: list[str]
) -> Sequence[bool | None]:
    if not choice.sex:
        return [choice.male] * len(kept)
    labels = {choice.sex.texts[i] for i in kept}
    codes = {given[sex].casefold(): sex == "male" for given in options for sex in ("female", "male") if sex in given}
    known = sexes_of(labels) | {label: codes[label.casefold()] for label in labels if label.casefold() in codes}
    meanings = [f"{quoted(label)} as {'male' if male else 'female'}" for label, male in sorted(known.items())]
    notes.append(f"{table.name}: read the sex {' and '.join(meanings)}.")
    what = "a sex, such as F or M. Give the list's own codes with --columns female=CODE,male=CODE"
    return _labels(table, choice.sex, kept, known.get, what)


def _years(table: Sheet, choice: Choice, kept: list[int], choices: list[Choice]) -> Sequence[Years | None]:
    if choice.year:
        return _labels(table, choice.year, kept, years_in, "a year")
    year = choice.counts.year if len({other.counts.year for other in choices}) > 1 else None
    return [Years(year, year) if year else None] * len(kept)


def _labels(
    table: Sheet, column: ListColumn, kept: list[int], read: Callable[[str], published.Value | None], what: str
) -> list[published.Value]:
    return published.labels_in(table.name, [table.rows[i] for i in kept], [column.texts[i] for i in kept], read, what)


def _refuse_split_by_sex(table: Sheet, choices: list[Choice], lists: list[list[Bearers]]) -> None:
    """The share of a name's bearers who are male does not say how common the name is."""
    if len(choices) == 2 and choices[0].male != choices[1].male and choices[0].name is choices[1].name:
        sums = [one.frequency + other.frequency for one, other in zip(*lists, strict=True)]
        if len(sums) > 1 and any(np.allclose(sums, whole, rtol=0.011) for whole in (1, 100)):
            raise refusal(table.name, table.header.line, SPLIT_BY_SEX.format(choices[0].counts))


def _counted(rows: list[Bearers], left_out: LeftOut) -> list[Bearers]:
    """A name with no number for one sex or year is not left out, if it has one for another."""
    counted = [row for row in rows if row.frequency > 0]
    lines = {row.line for row in counted}
    for row in rows:
        if math.isnan(row.frequency):
            left_out["whose number is withheld"][row.line] = row.name
        elif row.line not in lines:
            left_out["whose number is 0"][row.line] = row.name
    return counted


def _without_totals(rows: list[Bearers], left_out: LeftOut) -> list[Bearers]:
    """Sum and All are names, unless they hold as much as the rest of their year and sex."""
    doubtful = {row for row in rows if NAME_OR_TOTAL.fullmatch(row.name)}
    rest: dict[object, float] = defaultdict(float)
    for row in rows if doubtful else ():
        rest[row.male, row.years] += 0 if row in doubtful else row.frequency
    totals = {row for row in doubtful if row.frequency >= 0.98 * rest[row.male, row.years] > 0}
    for row in sorted(totals, key=lambda row: row.line):
        left_out["with the total of the others"][row.line] = row.name
    return [row for row in rows if row not in totals] if totals else rows


def _note(file: str, why: str, labels: dict[int, str]) -> str:
    first_lines = {label: line for line, label in reversed(labels.items())}
    named = sorted(first_lines, key=first_lines.__getitem__)
    shown = ", ".join(f"{quoted(label)} (line {first_lines[label]})" for label in named[:_ROWS_NAMED])
    rows = f"{len(labels):,} row{'s' * (len(labels) > 1)}"
    return f"{file}: left out {rows} {why}: {shown}{' and others' * (len(labels) > len(named[:_ROWS_NAMED]))}."
