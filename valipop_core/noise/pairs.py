"""A user's true pairs: the names and birth years of two records of each person."""

import datetime
import re
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from valipop_core.errors import Fault, InputError, first_few, quoted, refusal
from valipop_core.limits import FIRST_YEAR
from valipop_core.log import log
from valipop_core.noise.misspelling import are_far_apart
from valipop_core.noise.pair_columns import BIRTH_YEAR, MIDDLE_NAME, PairColumns, read_pair_table
from valipop_core.noise.pair_rows import headings_of, matching_rows, pairs_in_clusters, unknown_labels
from valipop_core.numerics.arrays import Array
from valipop_core.reading.cells import SPREADSHEET_ERROR
from valipop_core.reading.named_columns import reference_to
from valipop_core.reading.numerals import read_numbers
from valipop_core.reading.sheets import Sheet

_MISSING = re.compile(r"NA|NaN|NULL|(?i:n/a|<na>|\\N|unknown)|[\W_]*")
"""As R, pandas, databases and transcribers mark a gap. Na, Nan and Null are names."""
_MISSING_YEAR = re.compile(r"(?i)na|nan|nat|null|none|0+|-1|-?9{1,4}|9{8}")
_DATE = re.compile(
    r"(?:([0-9]{4})[-/.]\w{1,3}[-/.][0-9]{1,2}|\w+[-/., ]+\w+[-/., ]+([0-9]{4}))(?:[ T][0-9:.+Z]+(?: [AP]M)?)?"
)
_PACKED_DATE, _LIKELY_YEAR = re.compile(r"([0-9]{7,8})(?:[.,]0+)?"), re.compile("(1[5-9]|20)[0-9]{2}")
_YEARS_ASTRAY = 5
_MOST_UNRELATED = {1: 0.3, 2: 0.05, 3: 0.05}
"""By the number of fields, the share of true pairs that could look unrelated."""


class TruePairs(NamedTuple):
    """Only the fields that the file has."""

    names: dict[str, tuple[list[str], list[str]]]
    """In lower case, and empty where missing."""
    birth_years: tuple[Array, Array] | None
    """NaN where missing."""
    middle_names: tuple[list[str], list[str]] | None = None


def read_pairs(path: Path, sheet: str | None = None, options: Sequence[str] = ()) -> TruePairs:
    """From a table of pairs, or of records in clusters. `options` are the user's `--columns`."""
    table, columns = read_pair_table(path, sheet, options)
    read = (f"{headings_of(table, own)} as the {field}" for field, own in columns.fields.items())
    log.info("Read %s.", "; ".join(read))
    side_by_side = all(len(own) == 2 for own in columns.fields.values())
    if side_by_side:
        table = replace(table, rows=[table.rows[i] for i in matching_rows(table, columns)])
    rows = [list(range(len(table.rows)))] * 2 if side_by_side else pairs_in_clusters(table, columns)
    names, years = {}, None
    for field, own in columns.fields.items():
        sides = [(_years if field == BIRTH_YEAR else _names)(table, column) for column in own]
        ones, others = sides[0][rows[0]], sides[-1][rows[1]]
        if field != BIRTH_YEAR:
            names[field] = ones.tolist(), others.tolist()
        else:
            years = ones, others
    middle_names = names.pop(MIDDLE_NAME, None)
    pairs = TruePairs(names, years, middle_names)
    _doubt_unrelated(table, columns, _look_unrelated(pairs), may_ask=side_by_side and "match" not in columns.given)
    return pairs


def _look_unrelated(pairs: TruePairs) -> Array:
    """Wholly different in two fields, or in the only one. A blocked non-match still agrees in one."""
    astray = [
        np.array([bool(one and other) and are_far_apart(one, other) for one, other in zip(*sides, strict=True)])
        for sides in pairs.names.values()
    ]
    astray += [np.abs(np.subtract(*pairs.birth_years)) > _YEARS_ASTRAY] if pairs.birth_years else []
    return np.asarray(np.sum(astray, axis=0) >= min(2, len(astray)))


def _doubt_unrelated(table: Sheet, columns: PairColumns, unrelated: Array, may_ask: bool) -> None:
    if unrelated.mean() <= _MOST_UNRELATED[len(columns.fields.keys() - {MIDDLE_NAME})]:
        return
    cause = f"{unrelated.mean():.0%} of the pairs look like two random people, and would be learnt as errors."
    if may_ask and (column := unknown_labels(table, columns, unrelated)) is not None:
        option = shlex.quote(f"match={reference_to(table, column)}")
        cause += f" {quoted(table.header.cells[column])} seems to mark the true ones."
        advice = f"If not, add --columns match=\nIf so, add --columns {option}"
        raise refusal(table.name, table.header.line, f"{cause} {advice}")
    log.warning("%s Give true pairs only, or name the column that marks them with --columns match=H.", cause)


def _names(table: Sheet, column: int) -> Array:
    heading, texts = table.header.cells[column], [row.cell(column) for row in table.rows]
    names = {
        text: "" if _is_missing(text) else " ".join(normalize("NFKC", text).lower().split()) for text in set(texts)
    }
    _tell_of_marks(heading, names.items())
    if 2 * sum(any(map(str.isalpha, text)) for text in texts) < sum(not _is_missing(text) for text in texts):
        line, text = next((row.line, text) for row, text in zip(table.rows, texts, strict=True) if names[text])
        raise refusal(table.name, line, f"{heading} should hold names, but most of it has no letters: {quoted(text)}.")
    return np.array([names[text] for text in texts], object)


def _is_missing(text: str) -> bool:
    return bool(_MISSING.fullmatch(text) or SPREADSHEET_ERROR.fullmatch(text))


def _years(table: Sheet, column: int) -> Array:
    heading, given = table.header.cells[column], [row.cell(column) for row in table.rows]
    texts = _without_days(["" if _is_missing(text) or _MISSING_YEAR.fullmatch(text) else text for text in given])
    years = read_numbers(texts, whole=True)
    is_year = (years % 1 == 0) & (years >= FIRST_YEAR) & (years <= datetime.MAXYEAR)
    if wrong := [i for i in np.flatnonzero(~is_year) if texts[i]]:
        cause = "in {}, {} is not a year, such as 1881. Leave the cell empty if the year is unknown."
        faults = (Fault(table.name, table.rows[i].line, cause.format(heading, quoted(given[i]))) for i in wrong)
        raise InputError(first_few(faults, len(wrong)))
    _tell_of_marks(heading, zip(given, texts, strict=True))
    return years


def _without_days(dates: list[str]) -> list[str]:
    """Whether 19151111 starts or ends with its year is decided by the whole column."""
    packed = {text: found[1].zfill(8) for text in set(dates) if (found := _PACKED_DATE.fullmatch(text))}
    end = max(slice(4), slice(4, 8), key=lambda end: sum(bool(_LIKELY_YEAR.match(d[end])) for d in packed.values()))
    years = {text: digits[end] for text, digits in packed.items()}
    years |= {text: found[1] or found[2] for text in set(dates) if (found := _DATE.fullmatch(text))}
    return [years.get(text, text) for text in dates]


def _tell_of_marks(heading: str, given_and_read: Iterable[tuple[str, str]]) -> None:
    if marks := sorted({given for given, read in given_and_read if given and not read}):
        log.info("In %s, these count as missing: %s", heading, ", ".join(map(quoted, marks[:10])))
