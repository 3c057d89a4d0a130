"""One word, spelt in several ways. Clerks and transcribers mostly vary the vowels, and double a letter or not."""

import re
from collections.abc import Mapping
from typing import Any

from rapidfuzz.distance import OSA

_LETTERS_TO_A_SLIP = 4


def consonants(word: str) -> str:
    """Of a word in small letters. Its first letter stays, whatever it is."""
    return re.sub(r"(.)\1+", r"\1", word[:1] + re.sub("[aeiouy]", "", word[1:]))


def usual_spellings(counts: Mapping[Any, int], shortest: int) -> dict[str, str]:
    """Each word's commonest near spelling with the same consonants. Short words differ too little to be joined."""
    usual: dict[str, str] = {}
    alike: dict[str, list[str]] = {}
    for word in sorted(counts, key=lambda word: (-counts[word], word)):
        commoner = alike.setdefault(consonants(word), [])
        near = (other for other in commoner if len(other) >= shortest and _is_near(word, other))
        usual[word] = next(near, word)
        if usual[word] == word:
            commoner.append(word)
    return usual


def _is_near(word: str, other: str) -> bool:
    return bool(OSA.distance(word, other) <= len(other) // _LETTERS_TO_A_SLIP)
