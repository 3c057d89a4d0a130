"""The errors of names and other text. Each function gives the text as written, or unchanged if it cannot."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from nicknames import NickNamer
from rapidfuzz.distance import OSA

from valipop_core.noise import misspelling
from valipop_core.noise.draws import Dice
from valipop_core.noise.letters import is_vowel, script_of
from valipop_core.noise.misspelling import Slip, are_far_apart
from valipop_core.reading.abbreviations import CLERKS_FORMS

VARIANTS = 16
"""The ways in which one error of one name can turn out. They are few, since real misspellings recur."""

_WORD = re.compile(r"[^\W\d_][^\s\d!-@\[-`{-~\u2019]*")
_OTHER_NAMES_TRIED = 20


@dataclass(frozen=True, eq=False)
class Namesakes:
    """Names that people around bear, each about as often as they do. A wholly wrong name is one of these."""

    names: Sequence[str] = ()
    women: Sequence[str] = ()
    """For forenames, `names` are men's and these are women's."""
    only_women: Collection[str] = ()
    """All the forenames that call for one of `women`."""

    def like(self, name: str) -> Sequence[str]:
        return self.women if name in self.only_women else self.names


def miswritten(text: str, error: str, variant: int, namesakes: Namesakes) -> str:
    """The text with this error. `variant` says which of the ways that it could turn out, and always gives the same."""
    if error in _OF_A_WORD and text.isalpha():  # The commonest case, which needs no search for words.
        return _misspelt(text, error, variant)
    # What has no letters, such as the 0 that stands for the child's surname, is no name.
    if not (words := list(_WORD.finditer(text))):
        return text
    if error == "blank":
        return ""
    if error in _BY_ANOTHER_NAME:
        return _BY_ANOTHER_NAME[error](text, Dice(f"{text}/{error}/{variant}"), namesakes.like(text))
    if len(words) > 1 and error in _OF_SEVERAL_WORDS:
        return _OF_SEVERAL_WORDS[error](text, words)
    word = words[0]
    if len(words) > 1 and error not in _OF_THE_FIRST_WORD:
        longer = [word for word in words if len(word[0]) > 2] or words
        word = longer[variant % len(longer)]
    return text[: word.start()] + _misspelt(word[0], error, variant) + text[word.end() :]


@lru_cache(maxsize=400_000)
def _misspelt(word: str, error: str, variant: int) -> str:
    """Addresses are countless, but their words are few."""
    return unicodedata.normalize("NFC", _OF_A_WORD[error](word, Dice(f"{word}/{error}/{variant}")))


def initial(name: str, dice: Dice) -> str:
    """Marshall, M."""
    return name[0]


def abbreviation(name: str, dice: Dice) -> str:
    """William, Wm. A name with no customary form keeps its start, and a last consonant."""
    if customary := CLERKS_FORMS.get(name.lower()):
        return _in_case_of(name, customary)
    start = _clipped(name, dice)
    has_ending = len(name) > len(start) + 2 and script_of(name[-1]) == "LATIN" and not is_vowel(name[-1])
    return start + name[-1] if has_ending and start[-1] != name[-1] else start


def nickname(name: str, dice: Dice) -> str:
    """Joseph, Joe. A name with no English nickname is cut short, and in the Latin alphabet it may gain an ending."""
    if known := _nicknames(name.lower()):
        return _in_case_of(name, dice.pick(known))
    start = _clipped(name, dice) if len(name) > 4 or script_of(name[0]) != "LATIN" else name
    if len(start) < 2 or script_of(start[-1]) != "LATIN" or (len(start) < len(name) - 1 and dice.pick((True, False))):
        return start
    stem = start.rstrip("aeiouyAEIOUY") or start
    return stem + ("IE" if name.isupper() else "ie")


def other_name(name: str, dice: Dice, names: Sequence[str]) -> str:
    """Someone else's, as when a middle name is used or the clerk's eye slips a line: Donald, Fred."""
    others = (other for other in _others(name, dice, names) if other[0] != name[0])
    return next((other for other in others if are_far_apart(name, other)), name)


def guess(name: str, dice: Dice, names: Sequence[str]) -> str:
    """Only the start is legible, and the rest is made up: Kendall, Kerton."""
    for other in _others(name, dice, names):
        # Joined between a vowel and a consonant, or a consonant and a vowel, it can still be spoken.
        start, joins = name[: dice.pick((1, 2))], range(1, len(other))
        join = next((i for i in joins if is_vowel(other[i]) != is_vowel(start[-1])), 1)
        guessed = unicodedata.normalize("NFC", start + other[join:])
        is_one_word = start.isalpha() and other[join : join + 1].isalpha()
        if is_one_word and are_far_apart(name, guessed):
            return guessed
    return name


def is_nickname(short: str, name: str) -> bool:
    """In English, for names in lower case."""
    return short in _nicknames(name)


def _others(name: str, dice: Dice, names: Sequence[str]) -> Iterator[str]:
    """A few of the names that are in the same script."""
    drawn = (dice.pick(names) for _ in range(_OTHER_NAMES_TRIED if names else 0))
    return (other for other in drawn if other and script_of(other[0]) == script_of(name[0]))


def _closed_up(text: str, words: Sequence[re.Match[str]]) -> str:
    """De Vries, DeVries."""
    return text[: words[0].end()] + text[words[1].start() :]


def _with_later_initials(text: str, words: Sequence[re.Match[str]]) -> str:
    """Mary Ann, Mary A. Where they are initials already, they are left out."""
    shorter = " ".join([words[0][0], *(word[0][0] for word in words[1:])])
    return shorter if shorter != text else words[0][0]


def _clipped(name: str, dice: Dice) -> str:
    """Three or four letters, fewer of a short name. It ends on a consonant if it can, and parts no letter and mark."""
    ends = [end for end in range(1, len(name)) if name[end].isalpha() and not unicodedata.combining(name[end - 1])]
    ends = [end for end in ends if end in (3, 4) and end < len(name) - 1] or [end for end in ends if end < 3][-1:]
    return name[: dice.pick([end for end in ends if not is_vowel(name[end - 1])] or ends or [len(name)])]


@lru_cache(maxsize=50_000)
def _nicknames(name: str) -> list[str]:
    """Those that are like the name are far the commoner in records. One that is one edit away is a spelling."""
    known = sorted(other for other in _nicknamer().nicknames_of(name) if OSA.distance(name, other) > 1)
    weights = (1 + 2 * (other[0] == name[0]) + 9 * (not are_far_apart(name, other)) for other in known)
    return [other for other, weight in zip(known, weights, strict=True) for _ in range(weight)]


_nicknamer = cache(NickNamer)


def _in_case_of(name: str, lower: str) -> str:
    return lower.upper() if name.isupper() else lower if name.islower() else lower.capitalize()


_OF_A_WORD: dict[str, Slip] = {
    slip.__name__: slip
    for slip in (
        *(misspelling.spelling, misspelling.respelling, misspelling.spacing, misspelling.transposition),
        *(misspelling.misreading, misspelling.first_letter, misspelling.garbling, initial, abbreviation, nickname),
    )
}
_OF_THE_FIRST_WORD = ("first_letter", "nickname")
_OF_SEVERAL_WORDS: dict[str, Callable[[str, Sequence[re.Match[str]]], str]] = {
    "spacing": _closed_up,
    "initial": lambda text, words: words[0][0][0],
    "abbreviation": _with_later_initials,
}
_BY_ANOTHER_NAME = {"guess": guess, "other_name": other_name}
