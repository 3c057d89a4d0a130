"""Works out how a user's file is encoded, and refuses to guess where a guess could change a name."""

import codecs
import re

from valipop_core.errors import refusal
from valipop_core.log import log

_MARKED = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAVE_AS_UTF8 = "Save the file in UTF-8."

_UTF8_CHARACTER = re.compile(rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\xf0-\xf4][\x80-\xbf]{3}")
_ACCENTED = "\xc0-\xd6\xd8-\xf6\xf8-\xff\u0152\u0153\u0160\u0161\u0178\u017d\u017e"
_LETTER = f"A-Za-z{_ACCENTED}"
_INSIDE_WORDS = "\xa0\xad\xb4\xb7\u2013\u2014\u2018\u2019\u2026"
_BESIDE_WORDS = "\xa3\xa7\xa9\xaa\xab\xae\xb0\xb1-\xb3\xb5\xb9-\xbe\xd7\u201c-\u201e\u2020\u2022\u2030\u20ac\u2122"
_NOT_WESTERN = re.compile(
    "(?=[^\0-\x7f])(?:"
    f"[^{_ACCENTED}{_INSIDE_WORDS}{_BESIDE_WORDS}]"
    f"|(?<=[{_LETTER}])[{_BESIDE_WORDS}][{_LETTER}]"
    f"|(?<![{_LETTER}])(?:[{_ACCENTED}][{_ACCENTED}{_BESIDE_WORDS}]+|[{_BESIDE_WORDS}][{_ACCENTED}])(?![{_LETTER}])"
    f"|[{_ACCENTED}]{{5}}"
    f"|(?<=[{_LETTER}]{{2}}[a-z])\xb3|[\xb3\xb9][a-z]"  # Polish letters in Windows-1250, as at the end of Michał.
    "|(?<=[a-z])[\u0152\u0160\u0178\u017d]|(?<=[A-Z])[\u0152\u0160\u0178\u017d][a-z])"
)
"""What other code pages look like when read as Windows-1252: odd signs, words of accents alone, stray capitals."""


def decode(content: bytes, name: str) -> str:
    encoding = evident_encoding(content)
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        readable = error.object[: error.start].decode(error.encoding, errors="replace")
        cut_off = error.reason in ("unexpected end of data", "truncated data")
    line = line_at(readable, len(readable))
    if cut_off and (encoding or not readable.isascii()):
        raise refusal(name, line, "the file ends in the middle of a letter, so it was cut off. Copy it again.")
    if encoding or not readable.isascii():
        raise refusal(name, line, f"this line is not in the encoding of the lines above it. Retype it. {_SAVE_AS_UTF8}")
    return _western(content, name, line)


def line_at(text: str, position: int) -> int:
    """The number of the line that holds a position in the text."""
    ends = text.count("\n", 0, position) + text.count("\r", 0, position) - text.count("\r\n", 0, position)
    return ends + 1


def evident_encoding(content: bytes) -> str | None:
    """The one that a file's first bytes show, if any."""
    for mark, encoding in _MARKED:
        if content.startswith(mark):
            return encoding
    # In UTF-16, every digit, separator and Latin letter has a zero byte, always on the same side.
    even, odd = content[:1000:2], content[1:1000:2]
    for zeros, others, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if 2 * zeros.count(0) > len(zeros) > 10 * others.count(0):
            return encoding
    return None


def _western(content: bytes, name: str, line: int) -> str:
    """No code page is marked in its files, so Windows-1252 is taken only where it reads well, and never silently."""
    text = content.decode("cp1252", errors="replace")
    if odd := _NOT_WESTERN.search(text):
        word = _word_at(text, odd.start())
        if _UTF8_CHARACTER.match(content, odd.start() - 1):
            raise refusal(name, line, f"the file mixes encodings, and this line is not UTF-8. {_SAVE_AS_UTF8}")
        cause = f"the encoding is not UTF-8 or UTF-16, and Windows-1252 would give {word!r}. {_SAVE_AS_UTF8}"
        raise refusal(name, line_at(text, odd.start()), cause)
    if re.search("[\xc2-\xc5][\xa0-\xbf\u0152-\u2122]", text):
        raise refusal(name, line, f"the file mixes encodings, and this line is not UTF-8. {_SAVE_AS_UTF8}")
    if letter := re.search(f"[{_ACCENTED}]", text):
        place, word = f"{name}, line {line_at(text, letter.start())}", _word_at(text, letter.start())
        log.warning("%s: read in the encoding Windows-1252, which gives %r. If that is wrong, use UTF-8.", place, word)
    return text


def _word_at(text: str, position: int) -> str:
    before, after = text[max(position - 20, 0) : position], text[position : position + 20]
    return re.split(r'[\s,;"]', before)[-1] + re.split(r'[\s,;"]', after)[0]
