"""Spans of calendar years and of ages, and the YEAR that makes a table serve its own years."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from valipop_core.limits import FIRST_YEAR, LAST_YEAR
from valipop_core.numerics.dates import MAX_AGE
from valipop_core.reading.numerals import parse_range

MINUS_SIGNS = "-\u2010\u2011\u2012\u2013\u2014\u2212"


class Years(NamedTuple):
    """Calendar years, both included."""

    first: int
    last: int

    @property
    def width(self) -> int:
        return self.last - self.first + 1

    @property
    def middle(self) -> "Years":
        return Years(*[(self.first + self.last) // 2] * 2)

    def holds(self, other: "Years") -> bool:
        return self.first <= other.first and other.last <= self.last

    def overlaps(self, other: "Years") -> bool:
        return self.first <= other.last and other.first <= self.last

    def __str__(self) -> str:
        return str(self.first) if self.width == 1 else f"{self.first}-{self.last}"


class Ages(NamedTuple):
    """Completed years, both included. An open group has no `high`."""

    low: int
    high: int | None

    @property
    def width(self) -> int:
        """An open group counts as one year."""
        return 1 if self.high is None else self.high - self.low + 1

    def __str__(self) -> str:
        if self.high is None:
            return f"{self.low}+"
        return str(self.low) if self.width == 1 else f"{self.low}-{self.high}"


def ages_in(text: str) -> Ages | None:
    """`12-`, which is 12 or younger, counts as 12."""
    bounds = parse_range(text.rstrip(MINUS_SIGNS))
    return Ages(*bounds) if bounds and Ages(*bounds).width > 0 and (bounds[1] or bounds[0]) <= MAX_AGE else None


def years_in(text: str) -> Years | None:
    """The years of a label such as 1950 or 1950-1955, or None if it is something else."""
    first, last = parse_range(text) or (0, None)
    return Years(first, last) if last and FIRST_YEAR <= first <= last < LAST_YEAR else None


def table_years(spans: Iterable[Years]) -> dict[Years, list[int]]:
    """The YEAR of each span's table.

    A simulated year takes the table whose YEAR is nearest its end, so the rates of 1950 need YEAR 1951, and
    those of 1950-1954 need 1953. Where a neighbour of another width would take some of a span's years, the
    tables stand twice, at the ends of their first and last years.
    """
    ordered = sorted(spans)
    centres = {span: span.first + span.width // 2 + 1 for span in ordered}
    if all(_meet_at_border(centres, *pair) for pair in pairwise(ordered)):
        return {span: [centre] for span, centre in centres.items()}
    return {span: sorted({span.first + 1, span.last + 1}) for span in ordered}


def _meet_at_border(centres: dict[Years, int], earlier: Years, later: Years) -> bool:
    return earlier.last + 1 < (centres[earlier] + centres[later]) / 2 <= later.first + 1


def runs_of(spans: Iterable[Years]) -> Sequence[Years]:
    """The spans, with those that touch joined up."""
    runs: list[Years] = []
    for span in sorted(spans):
        if runs and span.first <= runs[-1].last + 1:
            runs[-1] = Years(runs[-1].first, max(span.last, runs[-1].last))
        else:
            runs.append(span)
    return runs
