"""Workbooks (.xlsx, .xls, .ods), each turned into the text that the other readers take.

A small workbook can ask for any amount of memory, and the library that reads it ends the process when it gets none.
So it is read by a process of its own, which `workbook_process.py` runs under a cap.
"""

import json
import os
import subprocess
import sys
import zipfile
import zlib
from io import BytesIO
from pathlib import Path

from valipop_core.errors import quoted, refusal
from valipop_core.limits import MAX_CELLS, MAX_WORKBOOK_BYTES, MAX_WORKBOOK_MEMORY, MEGABYTE
from valipop_core.reading.error_cells import with_errors_as_booleans, with_errors_as_text, with_errors_marked

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
"""The first bytes of a zip archive, which .xlsx and .ods are, and of an .xls."""

_PROCESS = Path(__file__).with_name("workbook_process.py")
_MAIN_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_DAMAGED = "this is not a workbook that can be read, or it was cut off. Copy it again, or save it as CSV."
_TOO_LARGE = "Save the table alone as CSV."
_CAUSES = {
    "damaged": _DAMAGED,
    "password": "this workbook has a password. Save it without one.",
    "empty": "the sheet is empty. If it holds formulas, open it and save it again.",
    "cells": f"the sheet has more cells than the limit of {MAX_CELLS:,}. {_TOO_LARGE}",
    "memory": f"the workbook needs more memory than the limit of {MAX_WORKBOOK_MEMORY // MEGABYTE:,} MB. {_TOO_LARGE}",
    "text": f"the sheet has more text than the limit of {MAX_WORKBOOK_BYTES // MEGABYTE} MB. {_TOO_LARGE}",
    "several": (
        "this workbook has the sheets {sheets}. Name one with --sheet, "
        "or, where there is no such option, save it as a file of its own."
    ),
    "absent": "this workbook has no sheet {sheet}. Give --sheet one of {sheets}.",
}


def is_workbook(path: Path) -> bool:
    """By its first bytes, whatever its name."""
    if not (path.is_file() and os.access(path, os.R_OK)):
        return False
    with path.open("rb") as file:
        return file.read(4) in SIGNATURES


def workbook_texts(content: bytes, name: str, sheet: str | None, series: str | None = None) -> dict[str, str]:
    """The named sheet; or else the only one with cells; or else two or more whose names have the pattern `series`.

    Each has a line for each row, with tabs between the cells. The sheets that a series passes over have no text.
    """
    if content.startswith(SIGNATURES[0]):
        return _sheet_texts(_checked_archive(content, name), name, sheet, series)
    texts, copy = _sheet_texts(content, name, sheet, series), with_errors_as_booleans(content)
    if copy == content:
        return texts
    copies = _sheet_texts(copy, name, sheet, series)
    try:
        return {title: with_errors_marked(text, copies[title]) for title, text in texts.items()}
    except (ValueError, KeyError):
        raise refusal(name, None, _DAMAGED) from None


def _sheet_texts(content: bytes, name: str, sheet: str | None, series: str | None) -> dict[str, str]:
    limits = {"memory": MAX_WORKBOOK_MEMORY, "cells": MAX_CELLS, "text": MAX_WORKBOOK_BYTES}
    request = {"sheet": sheet, "series": series, **limits}
    # -P keeps this folder, whose encodings.py would hide Python's own, off the path.
    done = subprocess.run([sys.executable, "-P", _PROCESS, json.dumps(request)], input=content, capture_output=True)
    if done.returncode:
        said = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        out_of_memory = b"memory" in done.stderr.lower()
        raise refusal(name, None, _CAUSES["memory"] if out_of_memory else f"{_DAMAGED} ({said})")
    first, _, text = done.stdout.decode().partition("\n")
    outcome, sheets, read = json.loads(first)
    if outcome != "read":
        listed = ", ".join(map(quoted, sheets))
        raise refusal(name, None, _CAUSES[outcome].format(sheet=quoted(sheet or ""), sheets=listed))
    return dict.fromkeys(sheets, "") | dict(zip(read, text.split("\0"), strict=False))


def _checked_archive(content: bytes, name: str) -> bytes:
    """The workbook with its errors as text, if it is whole and within the limit."""
    try:
        with zipfile.ZipFile(BytesIO(content)) as archive:
            if not _MAIN_PARTS & {part.lower() for part in archive.namelist()}:
                raise refusal(name, None, "this is a zip archive or a document, not a workbook. Unpack it.")
            if sum(part.file_size for part in archive.infolist()) > MAX_WORKBOOK_BYTES:
                cause = f"unpacked, the workbook is larger than the limit of {MAX_WORKBOOK_BYTES // MEGABYTE} MB."
                raise refusal(name, None, f"{cause} {_TOO_LARGE}")
            # This also finds a part that is larger than it says.
            if archive.testzip() is None:
                return with_errors_as_text(archive) or content
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OSError):
        pass
    raise refusal(name, None, _DAMAGED)
