"""Ages as enumerators wrote them: 27, 10 m, 3 wks, 5/12, 1½ or "infant"."""

import math
import re

from valipop_core.numerics.dates import MAX_AGE

_IN_A_YEAR = {"y": 1, "m": 12, "w": 52, "d": 365, "h": 365 * 24}
_AGE = re.compile(r"(?:abt\.? ?|c\.? ?)?(\d{1,3})(?:[.,]\d+| ?[¼½¾]| \d+/\d+)? ?(?:([ymwdh])[a-z]*\b.*|\?)?")
_INFANT = re.compile(r"inf.*|(under|<) ?(1|one)\b.*|\d+/\d+|[¼½¾]")


def age_in(text: str) -> float:
    """Completed years, or NaN. Transcribers write 999 for an age that they cannot read."""
    text = text.lower().strip()
    if _INFANT.fullmatch(text):
        return 0
    found = _AGE.fullmatch(text)
    years = int(found[1]) // _IN_A_YEAR[found[2] or "y"] if found else math.nan
    return years if years <= MAX_AGE else math.nan
