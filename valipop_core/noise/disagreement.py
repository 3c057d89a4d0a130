"""The figures that say how two records of one person disagree."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from jellyfish import soundex
from rapidfuzz.distance import OSA

from valipop_core.noise.misspelling import FAR_APART, are_far_apart
from valipop_core.noise.names import is_nickname
from valipop_core.numerics.arrays import Array


class Figure(NamedTuple):
    """A share: the pairs with one trait, out of those with another."""

    label: str
    trait: str
    out_of: str
    weight: float = 1
    """In a fit that cannot meet every figure, those that matter most to a linker come first."""
    shown: bool = True


NAME_FIGURES = (
    Figure("missing on either side", "missing", "any", 3),
    Figure("differ", "differ", "known", 6),
    Figure("  of those: one edit", "one_edit", "differ", 3),
    Figure("  same Soundex", "same_sound", "differ", 3),
    Figure("  another first letter", "other_start", "differ", 3),
    Figure(f"  Jaro-Winkler under {FAR_APART}", "far_apart", "differ", 1.5),
    Figure("  only in spaces or marks", "spacing", "differ"),
    Figure("  two letters transposed", "transposed", "differ"),
    Figure("wholly different", "far_apart_other_start", "differ", 2, shown=False),
    Figure("one edit with the same Soundex", "one_edit_same_sound", "differ", 0.7, shown=False),
    Figure("one edit in the first letter", "one_edit_other_start", "differ", 0.7, shown=False),
)
FORENAME_FIGURES = (
    *NAME_FIGURES,
    Figure("  an initial", "initial", "differ", 3),
    Figure("  a nickname, or cut short", "familiar", "differ"),
    Figure("a nickname", "nickname", "differ", 0.7, shown=False),
)
MIDDLE_NAME_FIGURES = (
    Figure("written on one side only", "one_side", "either", 3),
    Figure("  else: an initial on a side", "initial", "known", 3),
    Figure("  another first letter", "other_start", "known", 3),
)
YEAR_FIGURES = (
    Figure("missing on either side", "missing", "any", 3),
    Figure("the same", "same", "known", 8),
    Figure("1 apart", "one", "known"),
    Figure("2 apart", "two", "known"),
    Figure("3 or more apart", "three_or_more", "known", 6),
    Figure("6 or more apart", "six_or_more", "known"),
)

_TOGETHER = (("one_edit", "same_sound"), ("one_edit", "other_start"), ("far_apart", "other_start"))

Traits = dict[str, Array]
"""For each trait, which pairs have it."""


def traits_of_names(ones: Sequence[str], others: Sequence[str]) -> Traits:
    """Names are in lower case, and empty where missing. An edit adds, drops or changes a letter, or transposes two."""
    known = np.array([bool(one and other) for one, other in zip(ones, others, strict=True)], bool)
    differ = known & np.array([one != other for one, other in zip(ones, others, strict=True)], bool)
    ways = np.zeros((len(known), len(_Ways._fields)), bool)
    for row in np.flatnonzero(differ).tolist():
        ways[row] = _ways(*sorted((ones[row], others[row]), key=len))
    traits = dict(zip(_Ways._fields, ways.T, strict=True))
    both = {f"{one}_{other}": traits[one] & traits[other] for one, other in _TOGETHER}
    return {"any": np.ones_like(known), "missing": ~known, "known": known, "differ": differ, **traits, **both}


def traits_of_middle_names(ones: Sequence[str], others: Sequence[str]) -> Traits:
    """A pair with none on either side says nothing, since many people have none."""
    starts = np.array([[(re.findall(r"\w+", name) or [""])[0][:2] for name in side] for side in (ones, others)])
    letters = np.char.str_len(starts)
    known, either = letters.min(axis=0) > 0, letters.max(axis=0) > 0
    ways: Traits = {"initial": letters.min(axis=0) == 1, "other_start": np.not_equal(*starts.astype("U1"))}
    return {"either": either, "one_side": either & ~known, "known": known} | {way: known & ways[way] for way in ways}


def traits_of_years(ones: Array, others: Array) -> Traits:
    """Years are NaN where missing."""
    gap = np.abs(ones - others)
    known = ~np.isnan(gap)
    near = {"same": gap == 0, "one": gap == 1, "two": gap == 2, "three_or_more": gap >= 3, "six_or_more": gap >= 6}
    return {"any": np.ones_like(known), "missing": ~known, "known": known, "differ": gap > 0, **near}


class _Ways(NamedTuple):
    one_edit: bool
    same_sound: bool
    other_start: bool
    far_apart: bool
    spacing: bool
    transposed: bool
    initial: bool
    nickname: bool
    familiar: bool


def _ways(short: str, long: str) -> _Ways:
    edits, letters = OSA.distance(short, long), "".join(filter(str.isalpha, short))
    is_initial, is_nick = len(letters) == 1, edits > 1 and (is_nickname(short, long) or is_nickname(long, short))
    rest = iter(long)
    is_shortened = edits > 1 and not is_initial and short[0] == long[0] and all(letter in rest for letter in letters)
    return _Ways(
        one_edit=edits == 1,
        same_sound=soundex(short) == soundex(long),
        other_start=short[0] != long[0],
        far_apart=are_far_apart(short, long),
        spacing=letters == "".join(filter(str.isalpha, long)),
        transposed=edits == 1 and sorted(short) == sorted(long),
        initial=is_initial,
        nickname=is_nick,
        familiar=is_nick or is_shortened,
    )
