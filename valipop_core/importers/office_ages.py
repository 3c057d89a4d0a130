"""Ages as statistics offices write them."""

import re
from collections.abc import Collection
from functools import lru_cache
from itertools import pairwise

from valipop_core.importers.labels import FOOTNOTE_MARK
from valipop_core.importers.spans import Ages, ages_in
from valipop_core.reading.text import without_accents

_SPELLINGS = (
    (r"^y_?lt|^unter|^moins d[e']|^menos de", "<"),  # Eurostat writes Y_LT1, Y15-19 and Y_GE85.
    (r"^y_?ge([0-9]+)", r"\1+"),
    (r"^[xy](?=[0-9])|^aged?|^de |(?<![a-z])(years?( old| of age)?|yrs?|ans?|anos?|jahren?|jahr|ar)\b\.?", ""),
    (r"(?<=[0-9]) *(t|a|bis|_) *(?=[0-9])", "-"),
    (r"(et|ou) plus|und (alter|mehr)|y mas", "+"),
    (r"^([0-9]+) *(and|or|&) (under|younger|less)", r"0-\1"),
)


@lru_cache(maxsize=4096)
def age_labelled(text: str) -> Ages | None:
    if len(text) > 40:
        return None
    text = without_accents(FOOTNOTE_MARK.sub("", text)).lower()
    for pattern, plain in _SPELLINGS:
        text = re.sub(pattern, plain, text).strip()
    return ages_in(" ".join(text.split()))


def as_meant(labelled: Collection[Ages]) -> dict[Ages, Ages]:
    """The group that each label of one table stands for, in order of age, without the sums and parts of others."""
    ordered = sorted(labelled, key=lambda ages: (ages.low, -(ages.high or 999)))
    if len(ordered) > 2 and all(one.high == other.low for one, other in pairwise(ordered[1:])):
        # In 0-1, 1-5, 5-10, each group ends as the next begins.
        return {ages: Ages(ages.low, ages.high and max(ages.high - 1, ages.low)) for ages in ordered}
    if all(ages.width == 1 and (ages.low == 1 or ages.low % 5 == 0) for ages in ordered):
        return {ages: _from_first_age(ages, ordered) for ages in ordered}
    kept = [ages for ages in ordered if sum(_holds(ages, other) for other in ordered) < 2]
    return {ages: ages for ages in kept if not any(_holds(other, ages) for other in kept)}


def _from_first_age(ages: Ages, every: list[Ages]) -> Ages:
    """In 0, 1, 5, 10, each group goes by its first age. From 80 on, the last is open."""
    if ages.high is None or (ages == every[-1] and ages.low >= 80):
        return Ages(ages.low, None)
    return ages if ages.low == 0 and Ages(1, 1) in every else Ages(ages.low, ages.low // 5 * 5 + 4)


def _holds(wide: Ages, other: Ages) -> bool:
    ends_later = wide.high is None or (other.high is not None and other.high <= wide.high)
    return wide != other and wide.low <= other.low and ends_later
