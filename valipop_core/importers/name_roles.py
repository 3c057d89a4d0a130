"""What each column of a list of names holds, by its heading or else by its values."""

import re
from functools import lru_cache

import numpy as np

from valipop_core.importers.columns import SEX_WORDS, YEAR_WORDS, TextColumn
from valipop_core.importers.labels import has_word, words_of
from valipop_core.importers.request import COUNTRY_WORDS
from valipop_core.numerics.arrays import Array
from valipop_core.reading.numerals import read_numbers

COUNTS = ("count", "share", "numbers")
"""The roles that can say how common a name is, the fittest first."""

_ROLES = {
    "rank": r"rank.*|rang|pos(ition)?|place|platz",
    "aside": r"cum(ul.*)?|change|notes?|comments?|meaning",
    "country": COUNTRY_WORDS,
    "name": r"(sur|fore|first|last|given|family|christian|baby|vor|nach)?names?|(pre)?noms?|preusuel|nombre",
    "share": r"%|shares?|percent.*|pct.*|prop.*|prob.*|weight|per",
    "count": r"n|counts?|num(ber)?s?|freq.*|occurrences?|incidence|total|amount|births|people|persons|bearers"
    r"|anzahl|nombre",
    "sex": SEX_WORDS,
    "year": YEAR_WORDS,
}
"""A word in a heading that shows what its column holds. Neither a rank nor an aside says how common a name is."""
_ONE_IN = re.compile(r"(?i)(?<![a-z0-9])(1|one)([ _-]?in(?![a-z])|in[nx]| ?[:/] ?([0-9nx]|$)| (out of|sur|von|per) )")
_SAMPLE = 200

Roles = dict[TextColumn, str]


@lru_cache(maxsize=1000)
def roles_said_by(text: str) -> frozenset[str]:
    """More than one for `Count of names`, or for `nombre`, which is a number in French and a name in Spanish."""
    said = {role for role, known in _ROLES.items() if has_word(text, known)}
    return frozenset(said | {"rank"} if _ONE_IN.search(text) else said)


def roles_of(columns: list[TextColumn]) -> Roles:
    """Each has a role from _ROLES, or else holds `words` or `numbers` that nothing explains. 1 in N is a rank."""
    roles: Roles = {}
    for column in columns:
        role = _by_heading(column) or _by_values(column)
        if role in COUNTS and _has_ranks(column, role):
            role = "rank"
        elif role == "numbers" and any(roles[other] in COUNTS and _follows_from(column, other) for other in roles):
            role = "aside"
        roles[column] = role
    # The columns of several years or sexes hold one kind of number, even if only one of them shows which.
    alike = list(filter(_is_bare, columns))
    return roles | dict.fromkeys(alike, "rank") if any(roles[column] == "rank" for column in alike) else roles


def _is_bare(column: TextColumn) -> bool:
    """A heading that is just a sex or a year stands over counts. One such as `since 2010` need not."""
    is_label = column.male is not None or bool(column.years)
    return column.has_numbers and is_label and len(words_of(column.heading)) == (column.male is not None)


def _by_heading(column: TextColumn) -> str | None:
    said = roles_said_by(column.heading)
    if _ONE_IN.match(column.texts[0]):
        return "rank"
    if column.has_numbers:
        order, default = ("rank", "aside", "share", "count", "sex", "year", "country"), "count" * _is_bare(column)
        return next((role for role in order if role in said), default)
    words = ("rank", "aside", "sex", "year", "country", "name", "count")
    return next((role for role in words if role in said), None if column.male is None else "name")


def _by_values(column: TextColumn) -> str:
    if not column.has_numbers:
        return "sex" if column.holds_sexes else "words"
    return "year" if column.holds_years else "aside" if (_values(column, _SAMPLE) < 0).any() else "numbers"


def _has_ranks(column: TextColumn, role: str) -> bool:
    """Ranks spread evenly from 1 to the list's length, in any order and through any ties. Counts crowd the low end."""
    values = _values(column)
    values = values[values > 0]
    if not len(values) or values.min() != 1 or any(label.startswith("<") for label in column.labels):
        return False
    # A few small counts may look like ranks, so they are believed under a heading that says so. `Number` does not.
    is_said = role != "numbers" and not _is_bare(column) and words_of(column.heading) not in (["n"], ["number"])
    least = 10 if is_said else 2 if column.texts in (["1", "2"], ["0", "1", "2"]) else 3
    return bool(least <= values.max() <= 1.25 * len(values) and values.mean() >= 0.4 * (values.max() + 1))


def rises_with(counts: TextColumn, ranks: TextColumn) -> bool:
    """Counts fall as ranks rise, whatever their heading. A row's number is no such rank."""
    values, places = _values(counts, _SAMPLE), _values(ranks, _SAMPLE)
    are_ranks = has_word(ranks.heading, _ROLES["rank"]) and len(set(places)) == len(places) > 1
    return are_ranks and bool((np.diff(values[np.argsort(places)]) > 0).all())


def _values(column: TextColumn, rows: int | None = None) -> Array:
    return np.nan_to_num(read_numbers([text.strip("=") for text in column.texts[:rows]], whole=True))


def _follows_from(column: TextColumn, other: TextColumn) -> bool:
    """As a percentage follows from a count, or a running total."""
    values, others = _values(column, _SAMPLE), _values(other, _SAMPLE)
    is_rising = bool((np.diff(values) >= 0).all())
    return _proportional(values, others) or (is_rising and _proportional(values, others.cumsum()))


def _proportional(values: Array, others: Array) -> bool:
    return bool(others.sum() > 0 and np.abs(values - others * values.sum() / others.sum()).sum() <= 0.05 * values.sum())
