"""The one place where users' files are opened as text."""

import gzip
import json
import re
import zlib
from contextlib import suppress
from io import BufferedIOBase
from pathlib import Path
from typing import Any
from unicodedata import combining, normalize

from valipop_core.errors import Fault, InputError, refusal
from valipop_core.limits import MAX_LINES, MAX_NESTING, MAX_TABLE_BYTES, MEGABYTE
from valipop_core.reading.encodings import decode, line_at
from valipop_core.reading.workbooks import SIGNATURES, workbook_texts

_SAVE_AS_TEXT = "Save it as plain text or CSV, in UTF-8."
_NOT_TEXT = (
    (rb"%PDF-", f"a PDF, not text. {_SAVE_AS_TEXT}"),
    (rb"\{\\rtf", f"rich text (RTF). {_SAVE_AS_TEXT}"),
    (rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype html|html|\?xml)", f"a web page or XML, not the data itself. {_SAVE_AS_TEXT}"),
    (rb"version https://git-lfs", "a Git LFS pointer, not the data itself. Run 'git lfs pull'."),
)
GZIP = b"\x1f\x8b"
_JSON_START = re.compile(rb"[\xef\xbb\xbf\xfe\xff]*+\s*+\[?\s*+\{")
"""After any byte-order mark."""
_ODD_SPACE, _INVISIBLE = re.compile("[\xa0\u2007\u2009\u202f]"), re.compile("[\xad\u200b\u2060\ufeff]")

_LEFT_BY_SYSTEMS = re.compile(
    r"(?is)(\.|~\$).*|.*(~|\.(bak|backup|old|orig|tmp|swp|lock|xlk|part|crdownload)|:Zone\.Identifier)"
    r"|#.*#|(eh)?thumbs\.db|desktop\.ini|icon\r"
)


def read_text(path: Path, name: str, limit: int = MAX_TABLE_BYTES) -> str:
    """A file's text, with \\n for every kind of line ending. Faults call the file `name`; `limit` is in bytes."""
    content = _content(path, name, limit)
    if content.startswith(SIGNATURES):
        raise refusal(name, None, f"this is a workbook, another Office file or a zip archive. {_SAVE_AS_TEXT}")
    return _text(content, name)


def _text(content: bytes, name: str) -> str:
    text = decode(content, name)
    if "\0" in text:
        cause = f"there is a zero byte here, so the file is damaged or is not text. {_SAVE_AS_TEXT}"
        raise refusal(name, line_at(text, text.index("\0")), cause)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    if not text or text.isspace():
        raise refusal(name, None, "the file is empty. Save or copy it again.")
    return text


def read_lines(path: Path, name: str, limit: int = MAX_TABLE_BYTES, sheet: str | None = None) -> list[str]:
    """The lines of a text, or the rows of a workbook's `sheet`. The last is empty if a line ending ends the file."""
    (lines,) = lines_by_sheet(path, name, limit, sheet).values()
    return lines


def lines_by_sheet(
    path: Path, name: str, limit: int, sheet: str | None, series: str | None = None
) -> dict[str, list[str]]:
    """Those of each sheet that `workbook_texts` chooses. A text is one sheet with no name."""
    content = _content(path, name, limit)
    is_book = content.startswith(SIGNATURES)
    texts = workbook_texts(content, name, sheet, series) if is_book else {"": _text(content, name)}
    del content  # The lines need the room.
    if sum(text.count("\n") for text in texts.values()) > MAX_LINES:
        raise refusal(name, None, f"the file has more lines than the limit of {MAX_LINES:,}.")
    return {title: text.split("\n") for title, text in texts.items()}


def is_json(path: Path) -> bool:
    """By its name, or by starting as an object or a list of objects does. Reading it says what else is wrong."""
    start = b""
    with suppress(OSError, EOFError, zlib.error), path.open("rb") as file:
        start = (gzip.GzipFile(fileobj=file) if file.peek(2).startswith(GZIP) else file).read(1000)
    return ".json" in map(str.lower, path.suffixes[-2:]) or bool(_JSON_START.match(start.replace(b"\0", b"")))


def read_json_text(path: Path, name: str, limit: int, **options: Any) -> Any:
    """A user's JSON file. The options are those of `json.loads`."""
    text = read_text(path, name, limit)
    try:
        return json.loads(text, **options)
    except RecursionError:
        raise refusal(name, None, f"lists or objects are nested deeper than the limit of {MAX_NESTING}.") from None
    except json.JSONDecodeError as error:
        if error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated string"):
            cause = "the JSON stops before its end, so the file was cut off. Copy it again."
        else:
            cause = f"this is not valid JSON at {text[error.pos : error.pos + 30]!r}: {error.msg.lower()}."
        raise refusal(name, error.lineno, cause) from error
    except ValueError as error:
        raise refusal(name, None, f"this is not valid JSON: {error}.") from error


def plain(text: str) -> str:
    """With one spelling for what looks alike: accents, kinds of space, and characters that cannot be seen."""
    return text if text.isascii() else normalize("NFC", _ODD_SPACE.sub(" ", _INVISIBLE.sub("", text)))


def without_accents(text: str) -> str:
    return "".join(letter for letter in normalize("NFKD", text) if not combining(letter))


def users_files(folder: Path) -> list[Path]:
    """A folder's files, without what editors and file managers leave beside them. Empty if there is no folder."""
    paths = sorted(folder.iterdir()) if folder.is_dir() else []
    # A broken link stays in, so that reading it is a fault rather than a table that is quietly missing.
    return [
        path for path in paths if not _LEFT_BY_SYSTEMS.fullmatch(path.name) and (path.is_file() or not path.exists())
    ]


def too_large(name: str, limit: int) -> Fault:
    return Fault(name, None, f"the file is larger than the limit of {limit / MEGABYTE:,g} MB. Is it the right one?")


def _content(path: Path, name: str, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            start = file.peek(100)[:100]
            for signature, what in _NOT_TEXT:
                if re.match(signature, start):
                    raise refusal(name, None, f"this is {what}")
            if start.startswith(GZIP):
                content = _at_most(gzip.GzipFile(fileobj=file), limit)
            elif path.is_file():
                content = file.read() if path.stat().st_size <= limit else None
            else:
                content = _at_most(file, limit)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise refusal(name, None, "this compressed file is damaged or cut off. Copy it again.") from error
    except OSError as error:
        raise refusal(name, None, f"the file cannot be read ({error.strerror}).") from error
    if content is None:
        raise InputError([too_large(name, limit)])
    return content


def _at_most(stream: BufferedIOBase, limit: int) -> bytes | None:
    """For streams whose size is not known beforehand."""
    chunks, size = [], 0
    while size <= limit and (chunk := stream.read(MEGABYTE)):
        chunks.append(chunk)
        size += len(chunk)
    return b"".join(chunks) if size <= limit else None
