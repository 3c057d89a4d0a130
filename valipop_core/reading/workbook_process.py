"""The process that `workbooks.py` starts. It imports nothing of ours, so that it starts in a moment.

It takes a workbook on its standard input. It prints the outcome and the sheets' names as a line of JSON, and then the
text of each sheet that it read, with a zero byte after it.
"""

import json
import re
import resource
import sys
from contextlib import suppress
from io import BytesIO
from itertools import islice
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

_BREAKS = re.compile(r"[\t\r\n\0]+")


def _read(content: bytes, request: dict[str, Any]) -> tuple[str, list[str], dict[str, str]]:
    workbook = CalamineWorkbook.from_filelike(BytesIO(content))
    names = _candidates(workbook, request["sheet"])
    if not names:
        return "absent" if request["sheet"] else "empty", workbook.sheet_names, {}
    series = [name for name in names if request["series"] and re.search(request["series"], name)]
    if len(names) > 1 and len(series) < 2:
        return "several", names, {}
    texts, cells, size = {}, 0, 0
    for name in series or names:
        sheet, lines = workbook.get_sheet_by_name(name), []
        if (cells := cells + sheet.height * sheet.width) > request["cells"]:
            return "cells", names, {}
        # The rows start from the first, so a line's number is its row's. Empty columns on the left are skipped.
        for row in sheet.iter_rows() if sheet.height else ():
            lines.append("\t".join(_cell(value, alone=len(row) == 1) for value in row) + "\n")
            if (size := size + len(lines[-1])) > request["text"]:
                return "text", names, {}
        if any(map(str.strip, lines)):
            texts[name] = "".join(lines)
    return "read" if texts else "empty", names, texts


def _candidates(workbook: CalamineWorkbook, wanted: str | None) -> list[str]:
    """The sheet of that name in any letter case. With no name, those that can be seen, unless only one has cells."""
    if wanted is not None:
        return [name for name in workbook.sheet_names if name.strip().casefold() == wanted.strip().casefold()]
    shown = (SheetTypeEnum.WorkSheet, SheetVisibleEnum.Visible)
    names = [sheet.name for sheet in workbook.sheets_metadata if (sheet.typ, sheet.visible) == shown]
    if len(names) == 1:
        return names
    # Two with cells settle it, and the others may be long.
    filled = list(islice((name for name in names if workbook.get_sheet_by_name(name).height), 2))
    return names if len(filled) > 1 else filled


def _cell(value: object, alone: bool) -> str:
    """A sheet of one column may hold whole lines of a CSV file, whose quotes must stay as they are."""
    if isinstance(value, float):
        text = str(int(value)) if value.is_integer() and abs(value) < 1e16 else repr(value)
        # In text, 1.234 could be a thousand and more. With a fourth decimal it cannot.
        return f"{text}0" if text[-4:-3] == "." else text
    text = _BREAKS.sub(" ", str(value))
    return '"' + text.replace('"', '""') + '"' if '"' in text and not alone else text


def _outcome_of(error: CalamineError) -> str:
    if isinstance(error, PasswordError):
        return "password"
    return "cells" if "cell limit" in str(error).lower() else "damaged"


def _main() -> None:
    request = json.loads(sys.argv[1])
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with suppress(ValueError, OSError):  # The user's own cap may be lower, and macOS takes none.
        resource.setrlimit(resource.RLIMIT_AS, (request["memory"], request["memory"]))
    try:
        outcome, names, texts = _read(sys.stdin.buffer.read(), request)
    except CalamineError as error:
        outcome, names, texts = _outcome_of(error), [], {}
    sys.stdout.buffer.write(f"{json.dumps([outcome, names, list(texts)])}\n".encode())
    sys.stdout.buffer.writelines(f"{text}\0".encode() for text in texts.values())


if __name__ == "__main__":
    _main()
