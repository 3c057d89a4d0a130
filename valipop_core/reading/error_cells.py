"""A spreadsheet's errors, such as #REF!, which must never pass for empty cells.

The library that reads workbooks gives an error as an empty cell, and an empty cell can mean none, or no end. So errors
are first turned into text, as a spreadsheet does when it saves CSV, and are then refused wherever a value is needed.
"""

import re
from io import BytesIO
from zipfile import ZipFile

_ANY_ERROR, _UNCALCULATED = "#ERROR!", "#UNCALCULATED!"
SPREADSHEET_ERROR = re.compile(r"#(?:NAME\?|N/A|(?:REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|ERROR|UNCALCULATED)!)")

_XLSX_SIGNS = re.compile(rb"""t=["']e["']|[<:]f[ >/]""")
_XLSX_CELL = re.compile(
    rb"<(?P<prefix>(?:\w+:)?)c(?P<attributes>(?:\s[^<>]*+)?)(?<!/)>\s*+"
    rb"(?P<formula><(?:\w+:)?f\b[^<>]*+>(?:[^<]*+</(?:\w+:)?f>)?\s*+)?"
    rb"(?:<(?:\w+:)?v\b[^<>]*+>(?:(?P<value>[^<]*+)</(?:\w+:)?v>)?\s*+)?</(?:\w+:)?c>"
)
_XLSX_TYPE = re.compile(rb"""\st=["'](\w+)["']""")

_ODS_ERROR = re.compile(rb"<table:table-cell(\s[^<>]*+)(?<!/)>\s*+<text:p>(#[A-Z][^<]*+|Err:[0-9]+)</text:p>")
_ODS_VALUE = re.compile(rb'\s(?:office|calcext):[\w-]+="[^"]*"')

_XLS_ERROR = re.compile(rb"(?s)(\x05\x02\x08\x00.{7})\x01")
"""A BOOLERR record, whose last byte is 1 for an error and 0 for true or false."""
_XLS_FAILED_FORMULA = re.compile(rb"(?s)(\x06\x00.{8})\x02(?=\x00.{4}\xff\xff)")
"""A FORMULA record, whose result starts with 2 for an error and 1 for true or false."""


def with_errors_as_text(archive: ZipFile) -> bytes | None:
    """A copy of an .xlsx or .ods workbook whose errors are cells of text. None if it has no error."""
    mended = {}
    for name in archive.namelist():
        if name == "content.xml" or re.fullmatch(r"(?i)xl/worksheets/[^/]+\.xml", name):
            xml = archive.read(name)
            if (new := _ODS_ERROR.sub(_ods_cell, xml) if name == "content.xml" else _xlsx_sheet(xml)) != xml:
                mended[name] = new
    if not mended:
        return None
    with ZipFile(copy := BytesIO(), "w") as new_archive:
        for name in dict.fromkeys(archive.namelist()):
            new_archive.writestr(name, mended.pop(name) if name in mended else archive.read(name))
    return copy.getvalue()


def with_errors_as_booleans(xls: bytes) -> bytes:
    """An .xls has no room for a text in place of an error, so `with_errors_marked` compares it with this copy."""
    return _XLS_FAILED_FORMULA.sub(b"\\1\x01", _XLS_ERROR.sub(b"\\1\x00", xls))


def with_errors_marked(text: str, text_of_copy: str) -> str:
    """A sheet's text, with an error in each empty cell that is not empty in the copy."""
    cells, copies = re.split(r"([\t\n])", text), re.split(r"([\t\n])", text_of_copy)
    return "".join(cell or (copy and _ANY_ERROR) for cell, copy in zip(cells, copies, strict=True))


def _xlsx_sheet(xml: bytes) -> bytes:
    return _XLSX_CELL.sub(_xlsx_cell, xml) if _XLSX_SIGNS.search(xml) else xml


def _xlsx_cell(cell: re.Match[bytes]) -> bytes:
    kind = found[1] if (found := _XLSX_TYPE.search(cell["attributes"])) else b"n"
    if kind == b"e":
        text = _known(cell["value"] or b"")
    elif cell["formula"] and not cell["value"] and kind != b"str":
        text = _UNCALCULATED.encode()
    else:
        return cell[0]
    prefix, attributes = cell["prefix"], _XLSX_TYPE.sub(b"", cell["attributes"])
    return b'<%sc%s t="str"><%sv>%s</%sv></%sc>' % (prefix, attributes, prefix, text, prefix, prefix)


def _ods_cell(cell: re.Match[bytes]) -> bytes:
    """An error is stored as an empty text or as 0, and only the text to display shows it."""
    if b"table:formula=" not in cell[1]:
        return cell[0]
    attributes = _ODS_VALUE.sub(b"", cell[1])
    return b'<table:table-cell%s office:value-type="string"><text:p>%s</text:p>' % (attributes, _known(cell[2]))


def _known(error: bytes) -> bytes:
    """Any other text that starts with # would make its row a comment."""
    return error if SPREADSHEET_ERROR.fullmatch(error.decode(errors="replace")) else _ANY_ERROR.encode()
