"""The option `--columns`, by which a user says which column is which."""

import re
from collections.abc import Mapping, Sequence

from valipop_core.errors import ValipopError, quoted, refusal
from valipop_core.reading.sheets import Sheet, keyword

Given = Mapping[str, str]
"""One option. A key that names a column has its heading or its number from 1, or nothing to say that there is none."""


def columns_given(option: str, keys: Sequence[str], example: str) -> Given:
    """A heading may itself hold commas."""
    pattern = rf"(?is)\s*({'|'.join(keys)})\s*=(.*)"
    parts = [re.fullmatch(pattern, part) for part in re.split(r",(?=\s*\w+\s*=)", option)]
    given = {part[1].lower(): part[2].strip() for part in parts if part}
    if len(given) < len(parts):
        takes = f"It takes {', '.join(keys)}, each at most once."
        raise ValipopError(f"--columns {quoted(option)} is not like {example}. {takes}")
    return given


def columns_named(table: Sheet, given: Given, roles: Sequence[str]) -> dict[int, str]:
    """The role of each column that the user has named."""
    named = {column_called(table, given[role]): role for role in roles if given.get(role)}
    if len(named) < sum(bool(given.get(role)) for role in roles):
        raise ValipopError("--columns names one column twice.")
    return named


def column_called(table: Sheet, wanted: str) -> int:
    headings = list(enumerate(table.header.cells))
    found = (
        [i for i, heading in headings if heading == wanted]
        or [i for i, heading in headings if heading and keyword(heading) == keyword(wanted)]
        or [i for i, _ in headings if str(i + 1) == wanted]
    )
    if len(found) != 1:
        cause = f"{'several columns are' if found else 'no column is'} called {quoted(wanted)} in {header_shown(table)}"
        raise refusal(table.name, table.header.line, f"{cause}. Give a heading or a number from 1.")
    return found[0]


def reference_to(table: Sheet, column: int) -> str:
    """What to call it in an option: its heading, unless that is empty or stands twice."""
    heading = table.header.cells[column]
    return heading if heading and table.header.cells.count(heading) == 1 and "=" not in heading else str(column + 1)


def header_shown(table: Sheet) -> str:
    what, row = ("header", table.header) if any(table.header.cells) else ("first row", table.rows[0])
    cells = table.separator.replace("\t", ",").join(row.cells)
    return f"the {what} {cells[:500]!r}"
