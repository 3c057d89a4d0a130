"""How one word is misspelt. Each function gives the word as written, or unchanged if that error cannot befall it.

Each kind has a set effect on the number of edits, the Soundex code and the first letter, whatever the word. That is
why rates learnt from one country's names give the same disagreement among another's.
"""

# ruff: noqa: RUF001

import re
from collections.abc import Callable
from functools import lru_cache

from jellyfish import soundex
from rapidfuzz.distance import OSA, JaroWinkler

from valipop_core.noise.draws import Dice
from valipop_core.noise.letters import is_vowel, looks_like, script_of, sounds_like

Slip = Callable[[str, Dice], str]

FAR_APART = 0.8
"""Linkers seldom accept two names whose Jaro-Winkler similarity is below this."""

_TRIES = 20
_PREFIX = re.compile(r"(?i)(?:ma?c|van|von|de|la|le|fitz)(?=[a-z]{3})")
_ALIKE = ("ph f", "ck k", "ie y", "ey ie", "ee ea", "ei ie", "ou ow", "er re", "ai ay", "sch sh", "x cks")
_GROUPS = {one: other for pair in map(str.split, _ALIKE) for one, other in (pair, pair[::-1])}
_GROUP = re.compile("|".join(_GROUPS))
_OFTEN_DOUBLED = frozenset("bdfglmnprstzλμνρσπτκлмнпрстф")
_OFTEN_SILENT = frozenset("ehwьъאויاو")
_SILENT_AFTER = {"a": "iu", "e": "ais", "i": "e", "o": "ua", "u": "e", "c": "kh", "t": "he", "g": "he", "r": "e"}


def spelling(word: str, dice: Dice) -> str:
    """One letter differs, and it sounds the same: Larsen, Larson."""
    return _first_fit(word, dice, _by_ear, lambda new: _sounds_same(word, new))


def respelling(word: str, dice: Dice) -> str:
    """Several letters differ, and it sounds the same: Nichols, Nickels."""
    return _several_edits(word, dice, _twice_by_ear, _sounds_same)


def spacing(word: str, dice: Dice) -> str:
    """A gap is taken for a space: McCurdy, Mc Curdy."""
    prefix = _PREFIX.match(word)
    places = [i for i in range(1, len(word)) if _is_whole_letter(word, i - 1) and word[i].isalpha()]
    between_syllables = [i for i in places[1:-1] if not is_vowel(word[i]) and is_vowel(word[i + 1])]
    between_consonants = [i for i in between_syllables if not is_vowel(word[i - 1])]
    if not places:
        return word
    place = prefix.end() if prefix else dice.pick(between_consonants or between_syllables or places)
    return f"{word[:place]} {word[place:]}"


def transposition(word: str, dice: Dice) -> str:
    """Two letters change places: Burns, Bruns."""
    return _first_fit(word, dice, _transposed, lambda new: True)


def misreading(word: str, dice: Dice) -> str:
    """One letter is misread, and it sounds different: Reever, Reeves."""
    return _first_fit(word, dice, _by_eye, lambda new: _sounds_different(word, new))


def first_letter(word: str, dice: Dice) -> str:
    """The capital is misread: Lawrence, Sawrence."""
    letters = looks_like(word[0], first=True)
    return _replaced(word, 0, dice.pick(letters)) if letters else word


def garbling(word: str, dice: Dice) -> str:
    """Several letters are wrong, and it sounds different: Menkel, Merkle."""
    return _several_edits(word, dice, _garbled, _sounds_different)


def are_far_apart(one: str, other: str) -> bool:
    return JaroWinkler.similarity(one.lower(), other.lower()) < FAR_APART


def _several_edits(word: str, dice: Dice, slip: Slip, sounds: Callable[[str, str], bool]) -> str:
    """The word can still be recognised, unless it is too short for that."""

    def fits(new: str) -> bool:
        return sounds(word, new) and OSA.distance(word, new) > 1

    near = _first_fit(word, dice, slip, lambda new: fits(new) and not are_far_apart(word, new), tries=6)
    return near if near != word else _first_fit(word, dice, slip, fits)


def _first_fit(word: str, dice: Dice, slip: Slip, fits: Callable[[str], bool], tries: int = _TRIES) -> str:
    for _ in range(tries if len(word) > 1 else 0):
        if (new := slip(word, dice)) != word and fits(new):
            return new
    return word


def _sounds_same(word: str, new: str) -> bool:
    """Soundex knows only the Latin alphabet. In other scripts the tables of letters are the only judge."""
    return script_of(word[0]) != "LATIN" or soundex(word) == soundex(new)


def _sounds_different(word: str, new: str) -> bool:
    return script_of(word[0]) != "LATIN" or soundex(word) != soundex(new)


def _by_ear(word: str, dice: Dice) -> str:
    return dice.pick(_SLIPS_OF_THE_EAR)(word, dice)


def _twice_by_ear(word: str, dice: Dice) -> str:
    group = _GROUP.search(word, dice.pick(range(1, len(word))))
    once = word[: group.start()] + _GROUPS[group[0]] + word[group.end() :] if group else spelling(word, dice)
    return spelling(once, dice)


def _by_eye(word: str, dice: Dice) -> str:
    """One time in four, the letter is overlooked."""
    place = dice.pick(range(1, len(word)))
    if len(word) > 3 and _is_whole_letter(word, place) and dice.pick(range(4)) == 0:
        return _replaced(word, place, "")
    return _replaced(word, place, dice.pick(looks_like(word[place]) or word[place]))


def _garbled(word: str, dice: Dice) -> str:
    for slip in dice.pick(((_by_eye, _by_ear), (_by_eye, _by_eye), (_by_eye, _by_eye, _by_ear))):
        word = slip(word, dice)
    return word


def _transposed(word: str, dice: Dice) -> str:
    place = dice.pick(range(1, len(word)))
    if not (_is_whole_letter(word, place) and _is_whole_letter(word, place + 1)):
        return word
    return word[:place] + word[place + 1] + word[place] + word[place + 2 :]


def _other_vowel(word: str, dice: Dice) -> str:
    return _sounded(word, dice.pick(_vowels_of(word) or range(1, len(word))), dice)


@lru_cache(maxsize=1000)
def _vowels_of(word: str) -> list[int]:
    return [i for i in range(1, len(word)) if is_vowel(word[i])]


def _other_letter(word: str, dice: Dice) -> str:
    return _sounded(word, dice.pick(range(1, len(word))), dice)


def _sounded(word: str, place: int, dice: Dice) -> str:
    return _replaced(word, place, dice.pick(sounds_like(word[place]) or word[place]))


def _doubled_or_single(word: str, dice: Dice) -> str:
    if len(word) > 2 and (doubles := [i for i in range(1, len(word)) if word[i] == word[i - 1]]):
        return _replaced(word, dice.pick(doubles), "")
    places = [i for i in range(1, len(word)) if word[i].lower() in _OFTEN_DOUBLED and is_vowel(word[i - 1])]
    places = [i for i in places if all(map(is_vowel, word[i + 1 : i + 2]))]
    return _replaced(word, place := dice.pick(places), 2 * word[place]) if places else word


def _silent_letter_dropped(word: str, dice: Dice) -> str:
    places = range(1, len(word))
    silent = [i for i in places if word[i].lower() in _OFTEN_SILENT or (is_vowel(word[i]) and is_vowel(word[i - 1]))]
    silent = [i for i in silent if _is_whole_letter(word, i)]
    return _replaced(word, dice.pick(silent), "") if silent and len(word) > 3 else word


def _silent_letter_added(word: str, dice: Dice) -> str:
    place = dice.pick((len(word) - 1, dice.pick(range(1, len(word)))))
    at_the_end = "ees" if place == len(word) - 1 and word[place].isascii() else ""
    letters = _SILENT_AFTER.get(word[place].lower(), at_the_end)
    return _replaced(word, place, word[place] + dice.pick(letters)) if letters else word


# In Iowa's surnames, a third of one-letter changes swap vowels, and a tenth double a letter or leave it single.
_SLIPS_OF_THE_EAR = (
    *(8 * [_other_vowel]),
    *(3 * [_doubled_or_single, _silent_letter_dropped, _silent_letter_added, _other_letter]),
)


def _is_whole_letter(word: str, place: int) -> bool:
    """Not a mark, such as an Indian vowel sign, nor a letter that bears one."""
    return place < len(word) and word[place : place + 2].isalpha()


def _replaced(word: str, place: int, letters: str) -> str:
    """The new letters take the case of the old one."""
    if word[place].isupper():
        letters = letters.upper() if word[place : place + 2].isupper() else letters.capitalize()
    return word[:place] + letters + word[place + 1 :]
