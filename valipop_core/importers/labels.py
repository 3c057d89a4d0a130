"""What the words in a heading, a title or a cell say of the sex and the years."""

import re
from collections.abc import Collection

from valipop_core.importers.spans import MINUS_SIGNS, Years, years_in
from valipop_core.reading.text import without_accents
from valipop_core.reading.totals import says_total

YEAR = re.compile(r"(?<![0-9])(?:1[5-9]|2[01])[0-9]{2}(?![0-9])")
WITHHELD = re.compile(r"(?i)<=? ?[0-9]+|[\[(][a-z][\])]|[sx*:.\u2026-]+|n/?a")
"""What publishers print in place of a small count."""
FOOTNOTE_MARK = re.compile(r"(?<=\w) ?([*\u2020\u2021]+|\[[^][]*\]|\([0-9]\)|[\xb9\xb2\xb3])$")
NAME_OR_TOTAL = re.compile(r"(?i)sum(me|ma)?|somme|alle?")

_YEARS = re.compile(
    rf"(?i)(?<!top)(?<!top[-_ ])({YEAR.pattern})"
    rf"(?:[ _]?(?:[{MINUS_SIGNS}/_]|to|bis)[ _]?({YEAR.pattern}|[0-9]{{2}}(?![-/_.]?[0-9])))?"
)
_FEMALE = r"females?|girls?|wom[ae]n|weiblich|madchen|frauen|filles?|femmes?|fem[ie]nino?|mujer(es)?|kobiet[ay]"
_MALE = r"males?|boys?|m[ae]n|mannlich|jungen|manner|garcons?|hommes?|masculino?|hombres?|varon(es)?|mezczyzn[ai]"
_SEX_CODES = ("fm", "wm", "km", "vm", "gb", "21", "fh", "mh", "mv")
"""Female, then male. They count in pairs, since M is a woman beside H. The digits are ISO 5218's."""

_NUMBER_LIKE = re.compile(r"(?![^#]*[^\W\d]{3})[-+<=.,\uff0e ]*\d.*|#.*|\W*|[\[(][a-z][\])]|[sxSX]")
_THE_REST = re.compile(
    r"(?i)(all )?(others?|other \w+|rare \w+)|autres( \w+)?|sonstige|otros|both( sexes)?"
    r"|unk(nown)?|unnamed|baby (boy|girl)|n/a|not (known|stated|given|named|recorded)|inconnu|unbekannt|x{3,}"
)


def words_of(text: str) -> list[str]:
    """In lower case and without accents. FirstName has two, and Count1 has a footnote's mark."""
    return [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|%", without_accents(text))]


def has_word(text: str, known: str) -> bool:
    return any(re.fullmatch(known, word) for word in words_of(text))


def years_named(text: str) -> Years | None:
    """The first year or span in it, such as 1950, 2017-19 or 1980/1982."""
    if not (found := _YEARS.search(text)):
        return years_in(text) if len(text) > 3 else None
    first, last = found[1], found[2] or found[1]
    return years_in(f"{first}-{first[: 4 - len(last)]}{last}") or years_in(first)


def male_in(text: str) -> bool | None:
    """Whether a heading or title speaks of males or of females. None for neither or both."""
    female, male = has_word(text, _FEMALE), has_word(text, _MALE)
    return None if female == male else male


def sexes_of(labels: Collection[str], heading: str = "") -> dict[str, bool]:
    """Whether each label of one column means male, for those on which all the fittest pairs of codes agree."""
    codes = {label.lower() for label in labels}
    most = max(len(codes & {*pair}) for pair in _SEX_CODES)
    # An M alone is a man, unless the list may be Spanish.
    may_be_mujer = most == 2 or has_word(heading, "sexo")
    pairs = [[*pair] for pair in _SEX_CODES if len(codes & {*pair}) == most and (may_be_mujer or pair[0] != "m")]
    found = {}
    for label in labels:
        male, *others = {label.lower() == pair[1] for pair in pairs if label.lower() in pair} or {male_in(label)}
        if male is not None and not others:
            found[label] = male
    return found


def is_word(cell: str) -> bool:
    """Not what stands in a column of numbers: one of them, nothing, a tied rank (=2), <3, [x] or #REF!."""
    return not _NUMBER_LIKE.fullmatch(cell)


def is_the_rest(label: str) -> bool:
    """A total, or a row for all whose name, sex, age or year is rare or unknown."""
    return bool(_THE_REST.fullmatch(label)) or (says_total(label) and not NAME_OR_TOTAL.fullmatch(label))
