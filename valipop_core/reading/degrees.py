"""Latitudes and longitudes as gazetteers write them, such as -4.68, 4,68° W or 4°41'W."""

import math
import re
from collections.abc import Sequence

from valipop_core.numerics.arrays import Array
from valipop_core.reading.numerals import read_numbers

_NUMBER = "[0-9]{1,3}(?:[.,][0-9]+)?"
_ANGLE = re.compile(
    rf"(?P<before>[-+\u2212NSEW]?) ?(?P<degrees>{_NUMBER}) ?"
    rf"(?:[°º] ?(?:(?P<minutes>{_NUMBER}) ?['\u2019\u2032] ?(?:(?P<seconds>{_NUMBER}) ?(?:''|[\"\u201d\u2033]) ?)?)?)?"
    r"(?P<after>[NSEW]?)"
)


def read_degrees(texts: Sequence[str], sides: str) -> Array:
    """With NaN for any other text. `sides` is NS or EW, the letters for a positive and a negative angle."""
    degrees = read_numbers(texts, small=True)
    for row, text in enumerate(texts):
        if math.isnan(degrees[row]):
            degrees[row] = _angle(text, sides)
    return degrees


def _angle(text: str, sides: str) -> float:
    parts = _ANGLE.fullmatch(text.upper())
    if not parts:
        return math.nan
    signs = {"": 1, "+": 1, sides[0]: 1, "-": -1, "\u2212": -1, sides[1]: -1}
    degrees, minutes, seconds = (
        float((parts[unit] or "0").replace(",", ".")) for unit in ("degrees", "minutes", "seconds")
    )
    # Two signs, as in -4.7 W, leave it open which side is meant.
    sign = signs.get(parts["before"] + parts["after"], math.nan)
    return sign * (degrees + minutes / 60 + seconds / 3600) if max(minutes, seconds) < 60 else math.nan
