"""Reads the rows of a frequency list of names, with a note for each kind of row that it leaves out."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from valipop_core.errors import Fault, InputError, first_few, quoted, refusal
from valipop_core.importers import published
from valipop_core.importers.columns import SEX_CODES, sexes_in, years_of
from valipop_core.importers.labels import NAME_OR_TOTAL, WITHHELD, is_the_rest
from valipop_core.importers.name_columns import ROLES, SPLIT_BY_SEX, Choice, choose_columns, may_hold_places
from valipop_core.importers.name_roles import roles_said_by
from valipop_core.importers.name_tables import is_no_name, read_name_table
from valipop_core.importers.request import Request, SourceSheet, rows_of_country, rows_where
from valipop_core.importers.spans import Years
from valipop_core.reading.named_columns import Given, columns_given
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


class NameList(NamedTuple):
    """A published list of names, with how common each is."""

    title: list[str]
    columns: Choice
    """Of its first list."""
    rows: list[Bearers]


LeftOut = dict[str, dict[int, str]]
"""For each reason, the label on each line that it applies to."""


def read_name_list(source: SourceSheet, request: Request, notes: list[str]) -> NameList:
    keys = (*ROLES, *SEX_CODES, "country")
    options = [columns_given(option, keys, "name=Forename,count=Number") for option in request.columns]
    given = {key: value for option in options for key, value in option.items()}
    table = read_name_table(source, [option[role] for option in options for role in ROLES if option.get(role)], notes)
    table = rows_where(table, request.where)
    table = rows_of_country(table, may_hold_places(table), request.country, given, notes)
    options = [option for option in options if option.keys() & ROLES] or [{"country": ""}] * ("country" in given)
    choices = choose_columns(table, options, " ".join([source.path.name, source.sheet, *table.title]), notes)
    left_out: LeftOut = defaultdict(dict)
    lists = [_list(table, choice, choices, given, left_out, notes) for choice in choices]
    _refuse_split_by_sex(table, choices, lists)
    rows = _without_totals(_counted([row for rows in lists for row in rows], left_out), left_out)
    notes += [_note(table.name, why, labels) for why, labels in left_out.items() if labels]
    if not rows:
        raise refusal(table.name, None, "no name in this list has a number above 0.")
    return NameList(table.title, choices[0], rows)


def _list(
    table: Sheet, choice: Choice, choices: list[Choice], given: Given, left_out: LeftOut, notes: list[str]
) -> list[Bearers]:
    (names, counts, sex, year), kept = choice, _rows_with_names(table, choice, left_out)
    sexes, years = sexes_in(table, sex, kept, given, notes) if sex else {}, years_of(table, year, kept) if year else {}
    sex = sex if sexes else None  # Such as a column that says `Both` throughout.
    others = {
        i for column, known in ((sex, sexes), (year, years)) if column for i in kept if column.texts[i] not in known
    }
    left_out["of no one sex or year"] |= {table.rows[i].line: names.texts[i] for i in sorted(others)}
    kept = [i for i in kept if i not in others]
    # Where the columns of girls and boys stand beside one column of names, an empty cell means none.
    frequencies = _frequencies(table, choice, kept, may_be_empty=sum(other.name is names for other in choices) > 1)
    headed = counts.years if len({other.counts.years for other in choices}) > 1 else None
    males = (sexes[sex.texts[i]] if sex else choice.male for i in kept)
    spans = (years[year.texts[i]] if year else headed for i in kept)
    return list(
        map(Bearers, (table.rows[i].line for i in kept), (names.texts[i] for i in kept), frequencies, males, spans)
    )


def _rows_with_names(table: Sheet, choice: Choice, left_out: LeftOut) -> list[int]:
    no_names, kept = set(filter(is_no_name, choice.name.labels)), []
    for i, (row, name, count) in enumerate(zip(table.rows, choice.name.texts, choice.counts.texts, strict=True)):
        if name.startswith("#") or (count and not name and not is_the_rest(row.cells[0])):
            raise refusal(table.name, row.line, f"{quoted(name)} is not a name. Mend or delete the row.")
        if name in no_names or (not name and (count or not any(map(str.isdecimal, row.cells)))):
            left_out["with no name"][row.line] = name or next(filter(None, row.cells))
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
