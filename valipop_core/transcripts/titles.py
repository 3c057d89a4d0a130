"""What a census says of people's work, with each title in its commonest form.

"Miner's Wife" and "At Home" are no titles. "Copper Miner", "Miner On Copper" and "Coper Miner 2 Men" are one.
"""

import re
from collections import Counter

import pandas as pd

from valipop_core.transcripts.spellings import usual_spellings

SCHOLAR = "Scholar"

_AT_SCHOOL = re.compile(r"(?i)\b(sch?o+l+[aeo]rs?|schr)\b|^\W*((at|day|attends|goes to|sunday) )*school\W*$")
_KIN = r"wife?|wid(ow)?|dau(r|ghter)?|(grn|grand)(dau|son)|son|child(ren)?|sister|brother|mother|niece|nephew"
_NO_WORK = re.compile(
    rf"(?i)\b({_KIN})\W*$|^\W*({_KIN}) (of|to|at home)\b|\b(erased|crossed out|deleted)\b|^\W*((employed )?at )?home\b"
    r"|^\W*(none|no occ\w*|n\W*k|unknown|infant|twin|lodger|boarder|visito?r|house ?(wife|duties)|domestic duties)\W*$"
)
_DETAILS = re.compile(r"(?i)\s*(\(.*|\b(of )?\d.*|\bemp(loying|loys|g)?\b.*)$")
"""Such as a farmer's acres and men."""
_SHORT = {
    "lab": "labourer",
    "labr": "labourer",
    "serv": "servant",
    "servt": "servant",
    "ag": "agricultural",
    "agr": "agricultural",
    "agric": "agricultural",
    "app": "apprentice",
    "appren": "apprentice",
    "asst": "assistant",
    "dom": "domestic",
    "gen": "general",
    "works": "work",
}
_FILLERS = ("a", "an", "and", "at", "in", "of", "on", "s", "the")
_SHORTEST_MISSPELT = 6


def tidy_titles(written: "pd.Series[str]") -> "pd.Series[str]":
    counts = written.value_counts()
    plain = {str(text): title for text in counts.index if (title := _without_details(str(text)))}
    words = Counter[str]()
    for text, title in plain.items():
        words.update(dict.fromkeys(_words(title), int(counts[text])))
    usual = usual_spellings(words, _SHORTEST_MISSPELT)
    # Letters are sorted, and not words, so that "Shoe Maker" is "Shoemaker".
    keys = {title: "".join(sorted("".join(usual[word] for word in _words(title)))) for title in plain.values()}
    titles = written.map(plain)
    commonest = {
        keys[str(title)]: title for title in titles.value_counts().sort_index().sort_values(kind="stable").index
    }
    return titles.map(keys).map(commonest).astype("str")


def words_in(title: str) -> str:
    """In small letters, and written out."""
    return " ".join(_words(title))


def _without_details(text: str) -> str | None:
    if _AT_SCHOOL.search(text):
        return SCHOLAR
    title = _DETAILS.sub("", text) or text.strip("()")
    if _NO_WORK.search(text) or _NO_WORK.search(title) or not _words(title):
        return None
    return title.title() if title.isupper() or title.islower() else title


def _words(title: str) -> list[str]:
    return [_SHORT.get(word, word) for word in re.findall(r"[^\W\d_]+", title.casefold()) if word not in _FILLERS]
