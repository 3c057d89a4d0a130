"""The one place where users' text files are decoded."""

import codecs
import re
from pathlib import Path

from valipop_core.foundation.errors import Fault, InputError

_MARKED_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LINE_END = re.compile(r"\r\n|\r|\n")


def read_lines(path: Path, name: str) -> list[str]:
    """The lines of a file, whatever their endings. Faults call the file `name`."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError([Fault(name, None, f"the file cannot be read ({error.strerror}).")]) from error
    encoding = next((encoding for mark, encoding in _MARKED_ENCODINGS if content.startswith(mark)), "utf-8")
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = len(_LINE_END.split(content[: error.start].decode(encoding, errors="replace")))
        cause = f"this is not {encoding.upper()} text. Save the file as tab-separated text in UTF-8."
        raise InputError([Fault(name, line, cause)]) from error
    if "\0" in text:
        raise InputError([Fault(name, None, "this is not plain text. Save the file as text in UTF-8.")])
    return _LINE_END.split(text.lstrip("\ufeff"))
