"""What is known of each occupation: from the table of classes, or else from the English words in its title."""

import re
from typing import NamedTuple

import numpy as np

from valipop_core.identities.labels import NO_LABEL
from valipop_core.inputs.classes import KINDS, TRAITS, title_key
from valipop_core.inputs.periods import Rates
from valipop_core.inputs.properties import CLASSES
from valipop_core.numerics.arrays import Array

_WORK, _SCHOOL, _UNPAID = range(len(KINDS))
# The shares of heads who keep a servant, and of sons who follow, are near those of a district of Cornwall in 1851.
_USUAL = {"kind": _WORK, "service": 0.0, "employs": 0.1, "inherited": 0.45}
_BY_WORDS: dict[str, dict[str, float]] = {
    "farmer": {"employs": 0.68},
    "labou?rer|lab|miner": {"employs": 0.03},
    r"(?<!civil )servant|\w*maid": {"service": 0.9, "employs": 0.03},
    "scholar|schoolboy|schoolgirl|student": {"kind": _SCHOOL},
    "pauper|retired|annuitant|pensioner|unemployed": {"kind": _UNPAID},
}
"""Of the rows that fit a title, the later wins."""
_MOSTLY = 0.5


class Titles(NamedTuple):
    """Columns by the code of a title. The last stands for no occupation."""

    is_work: Array
    is_school: Array
    is_service: Array
    """Work whose holders mostly live in as servants."""
    is_trade: Array
    """All other work. A man can follow it for life."""
    social_class: Array
    """Its place among the classes, or NO_LABEL."""
    service: Array
    """The share of its holders who live in as servants."""
    employs: Array
    """The share of heads of households with it who keep a servant."""
    inherited: Array
    """The share of its holders' sons who follow them in it."""


def class_names(rates: Rates) -> list[str]:
    return rates[CLASSES].tables[0].columns[len(TRAITS) :] if CLASSES in rates else []


def describe_titles(labels: list[str], rates: Rates) -> Titles:
    """`labels` are in the order of their codes."""
    keys = [*map(title_key, labels), ""]
    traits, social_class = np.array([_from_words(key) for key in keys]), np.full(len(keys), NO_LABEL)
    for table in rates[CLASSES].tables if CLASSES in rates else ():
        rows = dict(zip(map(title_key, table.rows), table.values, strict=True))
        for code in (code for code, key in enumerate(keys) if key in rows):
            given, is_in_class = np.split(rows[keys[code]], [len(TRAITS)])
            traits[code] = np.where(np.isnan(given), traits[code], given)
            social_class[code] = is_in_class.argmax() if is_in_class.any() else NO_LABEL
    traits[-1, TRAITS.index("kind")] = _UNPAID
    kind, service, employs, inherited = np.ascontiguousarray(traits.T)
    is_work = kind == _WORK
    return Titles(
        is_work=is_work,
        is_school=kind == _SCHOOL,
        is_service=is_work & (service >= _MOSTLY),
        is_trade=is_work & (service < _MOSTLY),
        social_class=np.where(is_work, social_class, NO_LABEL),
        service=service * is_work,
        employs=employs,
        inherited=inherited,
    )


def _from_words(title: str) -> list[float]:
    traits = dict(_USUAL)
    for words, own in _BY_WORDS.items():
        if re.search(rf"\b({words})\b", title):
            traits |= own
    return [traits[name] for name in TRAITS]
