"""The words that lists of names commonly use. For any others there is `--columns`."""

import re
from collections.abc import Collection
from functools import lru_cache

from valipop_core.reading.text import without_accents
from valipop_core.reading.totals import says_total

YEAR = re.compile(r"(?<![0-9])(1[5-9]|20)[0-9]{2}(?![0-9])")
WITHHELD = re.compile(r"(?i)<=? ?[0-9]+|[\[(][a-z][\])]|[sx*:.\u2026-]+|n/?a")
"""What publishers print in place of a small count."""
NAME_OR_TOTAL = re.compile(r"(?i)sum(me|ma)?|somme|alle?")

_ROLES = {
    "name": r"(sur|fore|first|last|given|family|christian|baby|vor|nach)?names?|(pre)?noms?|preusuel|nombre",
    "count": r"n|counts?|num(ber)?s?|freq.*|occurrences?|total|amount|births|people|persons|bearers|anzahl|nombre",
    "share": r"%|shares?|percent.*|pct.*|prop.*|prob.*|weight|per",
    "sex": r"sex[eo]?|gender|geschlecht",
    "year": r"year|yr|yob|jahr|annee|annais",
    "aside": r"rank.*|rang|pos(ition)?|place|platz|cum(ul.*)?|change|notes?|comments?|meaning",
}
"""A word in a heading that shows what its column holds. An aside does not say how common a name is."""

_FEMALE = r"females?|girls?|wom[ae]n|weiblich|madchen|filles?|feminin|mujer(es)?|kobieta"
_MALE = r"males?|boys?|m[ae]n|mannlich|jungen|garcons?|masculin|hombres?|mezczyzna"
_SEX_CODES = (("f", "m"), ("w", "m"), ("k", "m"), ("g", "b"), ("2", "1"))
"""Female and male. They count in pairs, since B beside F and M means both. The digits are ISO 5218's."""

FOOTNOTE_MARK = re.compile(r"(?<=\w) ?([*\u2020\u2021]+|\[[^][]*\]|\([0-9]\)|[\xb9\xb2\xb3])$")
_NUMBER_LIKE = re.compile(r"(?![^#]*[^\W\d]{3})[-+<=.,\uff0e ]*\d.*|#.*|\W*|[\[(][a-z][\])]|[sxSX]")
_THE_REST = re.compile(
    r"(?i)(all )?(others?|other \w+|rare \w+)|autres( \w+)?|sonstige|otros|both( sexes)?"
    r"|unknown|unnamed|baby (boy|girl)|n/a|not (known|stated|given|named|recorded)|inconnu|unbekannt|x{3,}"
)
_NO_NAME = re.compile(r"(?i).*([_:]|\bnames?\b).*|[\[(].*[\])]|[\W\d]+|(\S+ +){6,}\S+")
"""A code such as _PRENOMS_RARES, a remark about names, a label in brackets, or a text without a letter."""


def words_of(text: str) -> list[str]:
    """In lower case and without accents. FirstName has two, and Count1 has a footnote's mark."""
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|%", without_accents(text))]


@lru_cache(maxsize=1000)
def roles_said_by(heading: str) -> frozenset[str]:
    """More than one for `Count of names`, or for `nombre`, which is a number in French and a name in Spanish."""
    words = words_of(heading)
    return frozenset(role for role, known in _ROLES.items() if any(re.fullmatch(known, word) for word in words))


def male_in(text: str) -> bool | None:
    """Whether a heading or title speaks of males or of females. None for neither or both."""
    female, male = (any(re.fullmatch(known, word) for word in words_of(text)) for known in (_FEMALE, _MALE))
    return None if female == male else male


def sexes_of(labels: Collection[str]) -> dict[str, bool]:
    """Whether each label of one column means male, for those that are known."""
    codes = {label.lower() for label in labels}
    pair = max(_SEX_CODES, key=lambda pair: len(codes & {*pair}))
    found = {label: label.lower() == pair[1] if label.lower() in pair else male_in(label) for label in labels}
    return {label: male for label, male in found.items() if male is not None}


def is_word(cell: str) -> bool:
    """Not what stands in a column of numbers: one of them, nothing, a tied rank (=2), <3, [x] or #REF!."""
    return not _NUMBER_LIKE.fullmatch(cell)


def is_the_rest(label: str) -> bool:
    """A total, or a row for all whose name, sex or year is rare or unknown."""
    return bool(_THE_REST.fullmatch(label)) or (says_total(label) and not NAME_OR_TOTAL.fullmatch(label))


def is_no_name(label: str) -> bool:
    return is_the_rest(FOOTNOTE_MARK.sub("", label)) or bool(_NO_NAME.fullmatch(label))
