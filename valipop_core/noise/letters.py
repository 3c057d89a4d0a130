"""Which letters pass for which, to the ear and to the eye, in any script.

A letter stands several times where it is the likelier mistake. The order of the Latin ones follows the counts in the
pairs from Iowa's censuses, where a for o, e for i and h for k lead.
"""

# ruff: noqa: RUF001

import unicodedata
from functools import cache

_VOWELS = {
    "LATIN": "a:oooooeeeiu e:iiiiaaaou i:eeeeeay o:aaaaaeu u:eeooai y:iie æ:ea ø:oe å:ao ı:ie",
    "GREEK": "α:ε ε:αι η:ιυ ι:ηυ υ:ιη ο:ω ω:ο",
    "CYRILLIC": "а:оя о:а е:иэя ё:ео и:еый ы:и э:е я:еа у:ю ю:у і:иї ї:і є:е й:и",
}
_CONSONANTS = {
    "LATIN": "b:p c:ks d:t f:v g:k j:g k:c m:n n:m p:b q:k s:zc t:d v:f w:u x:s z:s ł:l ß:s đ:d ð:d þ:t",
    "GREEK": "β:φ φ:β δ:θ θ:δ κ:γ γ:κ σ:ζ ζ:σ τ:δ",
    "CYRILLIC": "б:п п:б в:ф ф:в г:кх к:г д:т т:д ж:ш ш:жщ щ:ш з:с с:з ц:с ч:щ",
    "ARABIC": "ا:أى أ:ا إ:ا آ:ا ة:ه ه:ةح ي:ى ى:يا س:صث ص:س ث:س ت:ط ط:ت د:ض ض:دظ ذ:ز ز:ذظ ق:ك ك:ق ح:ه ع:ا",
    "HEBREW": "א:עה ע:א ה:א ט:ת ת:ט כ:קח ק:כ ח:כ ב:ו ו:ב ס:ש ש:ס",
}
_LOOK_ALIKES = {
    "LATIN": "a:sc b:hlk c:et d:cl e:clr f:pt g:yqz h:kkkb i:rl j:y k:hhhb l:tbe m:rw n:uurrvw o:sc p:f q:g r:nnssvi "
    "s:rrao t:lcf u:nnr v:rn w:mn x:r y:gz z:yg",
    "GREEK": "α:σ β:θ γ:ν δ:σ ε:ς ζ:ξ η:π θ:β ι:τ κ:χ λ:χ μ:υ ν:υγ ξ:ζ ο:σ π:τ ρ:φ σ:ο τ:ιπ υ:ν φ:ψ χ:κ ψ:φ",
    "CYRILLIC": "а:о б:д в:ь г:ч д:уб е:с ж:м з:э и:нпш к:н л:мя м:лш н:ипк о:с п:нит р:ф с:е т:шп у:дц х:ж ц:щ ч:г "
    "ш:ит щ:ц ь:ъ я:л",
    "ARABIC": "ب:تنيث ت:بثن ث:ت ن:تب ي:بن ج:حخ ح:جخ خ:حج د:ذر ذ:د ر:زد ز:ر س:ش ش:س ص:ض ض:ص ط:ظ ظ:ط ع:غ غ:ع ف:ق ق:ف "
    "ل:كا ك:ل م:ه ا:ل و:ر",
    "HEBREW": "ב:כ כ:בנ ד:ר ר:ד ה:חת ח:הת ת:ח ו:זי ז:ו י:ו ג:נ נ:ג ס:ם ם:ס ע:צ צ:ע ט:מ מ:ט ן:ך ך:ן",
}
_LATIN_CAPITALS = (
    "a:oh b:rpd c:goe d:ob e:cg f:tth g:cs h:kmn i:jl j:ig k:hrc l:sst m:nwh n:mwh o:acd p:brf q:o r:bkp s:llg t:ffj "
    "u:vn v:uw w:mnh x:h y:gj z:gl"
)
_NEAR = (-1, 1, -2, 2)
# A Korean syllable is 28 places from the one with the next vowel.
_STEPS = {"HANGUL": (-28, 28, -56, 56, -4, 4, -112, 112), "CJK": tuple(sorted(range(-30, 31), key=abs)[1:])}
_EVERYDAY_SETS = {"HANGUL": ("euc_kr",), "CJK": ("gb2312", "shift_jis")}
"""These national character sets leave out the thousands of signs that nobody writes."""


def _table(*rows: str) -> dict[str, str]:
    return {entry[0]: entry[2:] for row in rows for entry in row.split()}


_VOWEL_SOUNDS, _SOUNDS = _table(*_VOWELS.values()), _table(*_VOWELS.values(), *_CONSONANTS.values())
_LOOKS, _CAPITAL_LOOKS = _table(*_LOOK_ALIKES.values()), _table(*_LOOK_ALIKES.values(), _LATIN_CAPITALS)


@cache
def script_of(letter: str) -> str:
    """The first word of its Unicode name, such as LATIN or HANGUL."""
    return unicodedata.name(letter, "").partition(" ")[0]


@cache
def is_vowel(letter: str) -> bool:
    """In the Latin, Greek and Cyrillic alphabets."""
    return _bare(letter) in _VOWEL_SOUNDS or letter.lower() in _VOWEL_SOUNDS


@cache
def sounds_like(letter: str) -> str:
    """Letters that a clerk might write on hearing this one. The likeliest fate of an accent is to be left off."""
    unaccented = _bare(letter) if _bare(letter) != letter.lower() and script_of(letter) in _VOWELS else ""
    return _SOUNDS.get(letter.lower()) or unaccented or _neighbours(letter)


@cache
def looks_like(letter: str, first: bool = False) -> str:
    """Letters that a transcriber might read in its place. The first of a name is a capital, with a shape of its own."""
    looks = _CAPITAL_LOOKS if first else _LOOKS
    return looks.get(letter.lower()) or looks.get(_bare(letter)) or _neighbours(letter) or sounds_like(letter)


def _bare(letter: str) -> str:
    return unicodedata.normalize("NFD", letter.lower())[0]


def _neighbours(letter: str) -> str:
    """For scripts without a table. Unicode puts kindred signs side by side: Indian letters and kana by their sound,
    Korean syllables by their parts, and Chinese characters by their radical."""
    if script_of(letter) in _CONSONANTS or unicodedata.category(letter)[0] not in "LM":
        return ""
    near = (chr(ord(letter) + step) for step in _STEPS.get(script_of(letter), _NEAR))
    return "".join(other for other in near if _sort_of(other) == _sort_of(letter) and _is_everyday(other))[:4]


def _is_everyday(letter: str) -> bool:
    sets = _EVERYDAY_SETS.get(script_of(letter))
    return not sets or any(len(letter.encode(name, "ignore")) == 2 for name in sets)


def _sort_of(letter: str) -> tuple[str, str, int, bool]:
    is_composed = unicodedata.is_normalized("NFC", letter)
    return script_of(letter), unicodedata.category(letter), unicodedata.combining(letter), is_composed
