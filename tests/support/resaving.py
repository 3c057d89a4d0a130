"""The ways in which spreadsheets, editors and people save an input set and its config."""

import csv
import io
import re
import zipfile
from decimal import Decimal
from unicodedata import normalize

import openpyxl
import xlwt
from odf import opendocument, table, teletype
from odf.text import P

_ISO_DATE = r"(\d{4})-01-01"
STRAYS = (".DS_Store", "._1860.txt", "Thumbs.db", "desktop.ini", "~$1860.xlsx", ".~lock.1860.txt#", "a.txt~", "a.bak")


def _rows(text):
    return [line.split("\t") for line in text.splitlines()]


def _written(rows, separator="\t", padding=0, **options):
    out, width = io.StringIO(), max(map(len, rows)) + padding
    padded = (row + [""] * (width - len(row)) for row in rows) if padding else rows
    csv.writer(out, delimiter=separator, lineterminator="\n", **options).writerows(padded)
    return out.getvalue()


def _values(text, change):
    rows = _rows(text)
    below = rows.index(["DATA"]) + 1
    return rows[:below] + [[row[0], *map(change, row[1:])] for row in rows[below:]]


def _ranges(text, dash):
    return re.sub(r"(?m)(?<![^\t\n])(\d+)-(\d+)(?![^\t\n])", rf"\1{dash}\2", text)


def _comma(number):
    return number.replace(".", ",")


def _percent(number):
    return f"{Decimal(number).scaleb(2):f}%"


def _config_values(text, change):
    return re.sub(r"(?m)^(set_up_\w+: )(\S+)", lambda match: match[1] + change(match[2]), text)


def _config_in_columns(text, separator):
    lines = [re.sub(r"\s+#.*", "", line) for line in text.splitlines()]
    return _written([[line] if line.startswith("#") else line.split(": ") for line in lines], separator, padding=1)


def _western(text):
    try:
        return text.encode("cp1252")
    except UnicodeEncodeError:
        return text.encode("utf-16")  # As a spreadsheet's user must, to keep such names.


def _everywhere(change):
    return change, change, change


def _same(text):
    return text


WAYS = {
    "byte-order mark": _everywhere(lambda text: text.encode("utf-8-sig")),
    "UTF-16": _everywhere(lambda text: text.encode("utf-16")),
    "UTF-16, big-endian and unmarked": _everywhere(lambda text: text.encode("utf-16-be")),
    "Windows-1252": _everywhere(_western),
    "separate accents": _everywhere(lambda text: normalize("NFD", text)),
    "Windows line endings": _everywhere(lambda text: text.replace("\n", "\r\n")),
    "old Mac line endings, none at the end": _everywhere(lambda text: text.rstrip("\n").replace("\n", "\r")),
    "empty rows": _everywhere(lambda text: "\n" + text.replace("\n", "\n \n")),
    "padding": (
        lambda text: _written([*_rows(text), [], []], padding=2),
        lambda text: text.replace("\n", "\t\t\n"),
        _same,
    ),
    "a title": (lambda text: f'Year by year; data, "final"\n\n{text}', lambda text: f"# My run\n\n{text}", _same),
    "quotes": (
        lambda text: _written(_rows(text), padding=1, quoting=csv.QUOTE_ALL),
        lambda text: _written([[line] for line in text.splitlines()], quoting=csv.QUOTE_ALL),
        _same,
    ),
    "commas": (lambda text: _written(_rows(text), ",", padding=1), lambda text: _config_in_columns(text, ","), _same),
    "semicolons and decimal commas": (
        lambda text: _written(_values(text, _comma), ";", padding=1),
        lambda text: _config_in_columns(_config_values(text, _comma), ";"),
        _same,
    ),
    "commas and decimal commas": (
        lambda text: _written(_values(text, _comma), ","),
        lambda text: _config_values(text, _comma),
        _same,
    ),
    "percent signs": (
        lambda text: _written(_values(text, _percent)),
        lambda text: _config_values(text, _percent),
        _same,
    ),
    "no-break spaces": (
        lambda text: text.replace(" ", "\xa0").replace("\t", "\xa0\t\xa0"),
        lambda text: text.replace(": ", ":\xa0").replace("\n", "\xa0\n"),
        _same,
    ),
    "typographic dashes": (
        lambda text: _ranges(text, " \u2013 "),
        lambda text: re.sub(_ISO_DATE, "\\1\u201101\u201101", text),
        _same,
    ),
    "letter case": (
        lambda text: re.sub(r"(?m)^(YEAR|LABELS|DATA)\b", lambda match: match[1].title(), text),
        lambda text: re.sub(r"(?m)^\w+:|\b(yearly|true)$", lambda match: match[0].upper(), text).replace("TD", "td"),
        _same,
    ),
    "dates with dots": (_same, lambda text: re.sub(_ISO_DATE, r"1.1.\1", text), _same),
    "dates in words": (_same, lambda text: re.sub(_ISO_DATE, r"January 1, \1", text), _same),
}
"""For each way: what becomes of a distribution, of a YAML config, and of any other file."""


def _typed(cell):
    """As a spreadsheet takes what is typed into it."""
    return float(cell) if isinstance(cell, str) and re.fullmatch(r"[0-9]+(\.[0-9]+)?(e-[0-9]+)?", cell) else cell


def _xlsx(sheets, out):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(out)


def _xls(sheets, out):
    book = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, row in enumerate(rows):
            for j, cell in enumerate(row):
                sheet.write(i, j, cell)
    book.save(out)


def _ods_cell(value):
    if value == "":
        return table.TableCell()
    if not isinstance(value, str):
        return table.TableCell(valuetype="float", value=value)
    cell, paragraph = table.TableCell(valuetype="string"), P()
    teletype.addTextToElement(paragraph, value)
    cell.addElement(paragraph)
    return cell


def _ods(sheets, out):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for cells in rows:
            sheet.addElement(row := table.TableRow())
            for value in cells or [""]:
                row.addElement(_ods_cell(value))
    book.write(out)


WORKBOOKS = {"xlsx": _xlsx, "xls": _xls, "ods": _ods}


def workbook(kind="xlsx", typed=True, **sheets):
    """The bytes of a workbook. Each sheet is a list of rows, or a text with tabs between its cells."""
    sheets, out = {name: _rows(rows) if isinstance(rows, str) else rows for name, rows in sheets.items()}, io.BytesIO()
    cell = _typed if typed else _same
    WORKBOOKS[kind]({name: [list(map(cell, row)) for row in rows] for name, rows in sheets.items()}, out)
    return out.getvalue()


def repacked(content, change):
    """A zipped workbook with `change` made to the XML of its cells."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            has_cells = name.endswith(("sheet1.xml", "content.xml"))
            new.writestr(name, change(old.read(name)) if has_cells else old.read(name))
    return out.getvalue()


def resave(path, change):
    saved = change(path.read_text("utf-8"))
    path.write_bytes(saved if isinstance(saved, bytes) else saved.encode())


def resave_inputs(folder, ways):
    """Each file in turn is saved in the next of `ways`, and systems leave their files beside it."""
    for i, path in enumerate(sorted(path for path in folder.rglob("*") if path.is_file())):
        distribution, _, other = WAYS[ways[i % len(ways)]]
        resave(path, distribution if path.suffix == ".txt" else other)
        for stray in STRAYS:
            path.with_name(stray).write_bytes(b"\0\5\x16\7")
