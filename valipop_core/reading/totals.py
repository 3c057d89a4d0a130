"""Rows of totals, which pass for one more name or place and then take half of everybody."""

import re
from collections.abc import Iterable

import numpy as np

from valipop_core.numerics.arrays import Array

_TOTAL = re.compile(
    r"(?i)((grand |sub-? ?)?total(s|e|t)?|totaal|(ins)?gesamt|zusammen)([ ,(].*|:)?"
    r"|(sum(me|ma)?|somme|alle?):?|sum of .+|all (?!other)\w+:?"
)
_BARE_TOTAL = re.compile(r"(?i)(grand )?totals?:?")


def says_total(label: str) -> bool:
    """Some of these words are names too, such as Sum and Summa."""
    return bool(_TOTAL.fullmatch(label))


def totals_among(labels: Iterable[str], sums: Array) -> Array:
    """Whether each row says that it is a total, and holds as much as the rest. A bare Total may hold more."""
    texts = list(labels)
    said = np.fromiter(map(says_total, texts), bool, len(texts))
    rest = sums[~said].sum()
    found = np.zeros(len(texts), bool)
    for i in np.flatnonzero(said) if rest > 0 and len(texts) > 2 else ():
        found[i] = np.isclose(sums[i], rest, rtol=0.02) or (sums[i] > rest and bool(_BARE_TOTAL.fullmatch(texts[i])))
    return found
